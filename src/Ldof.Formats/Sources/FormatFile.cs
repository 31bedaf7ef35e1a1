using System.Buffers.Binary;
using System.Runtime.InteropServices;
using System.Text.Json;
using Ldof.Core;
using Ldof.Formats.Events;
using Ldof.Formats.Files;
using Ldof.Formats.Json;
using Ldof.Formats.Values;

namespace Ldof.Formats.Sources;

/// <summary>Cuts a file of some <c>--format</c> into records such as its producer would send to a topic.</summary>
internal static class FormatFile
{
    private const int MostAnswerBytes = 512 * 1024 * 1024;
    private const int ScrapePartBytes = 32 * 1024;

    /// <summary>Prometheus's default.</summary>
    private const long ScrapeIntervalMs = 60_000;

    /// <summary>One request of OTLP's Protobuf, or many as the Collector's file exporter frames them.</summary>
    public static bool IsProtobuf(ReadOnlySpan<byte> start) =>
        start is [0, _, _, _, 0x0A, ..] || (start is [0x0A, ..] && start.Contains((byte)0x12));

    /// <param name="start">That of the text, after a mark of this length.</param>
    public static RowSource Rows(string format, Stream text, ArraySegment<byte> start, int mark)
    {
        // A list of records is taken apart, but a record of collectd's is itself a list.
        var inner = Utf8Text.Trim(start) is [(byte)'[', .. var rest] ? Utf8Text.Trim(rest) : [];
        var isList = inner is [var first, ..] && first == (format == RecordFormats.Collectd ? '[' : '{');
        var isJson = format is RecordFormats.Collectd or RecordFormats.Otlp
            || (format == RecordFormats.Prometheus && (isList || PrometheusReader.IsJson(start)));
        RowScanner scanner = isJson ? new JsonValueScanner(isList) : new LineScanner();
        var lines = new RowReader(text, scanner, mark, line: 1);
        return format switch
        {
            RecordFormats.Otlp when IsProtobuf(start) => OneByOne(Requests(text, isFramed: start[0] == 0)),
            RecordFormats.Prometheus when PrometheusReader.IsAnswer(start) => OneByOne(PointsByTime(text, mark)),
            RecordFormats.Prometheus when !isJson => OneByOne(Scrapes(lines)),
            _ => lines.Read,
        };
    }

    private static RowSource OneByOne(IEnumerable<RawRecord> records)
    {
        var (each, position) = (records.GetEnumerator(), 0L);
        return room =>
        {
            if (!each.MoveNext())
            {
                return 0;
            }

            position++;
            room[0] = each.Current with { Position = position, Line = Math.Max(each.Current.Line, position) };
            return 1;
        };
    }

    private static IEnumerable<RawRecord> Requests(Stream bytes, bool isFramed)
    {
        if (!isFramed)
        {
            yield return new RawRecord(0, ReadAll(bytes, Limits.RecordBytes));
            yield break;
        }

        var head = new byte[sizeof(int)];
        while (bytes.ReadAtLeast(head, head.Length, throwOnEndOfStream: false) > 0)
        {
            var length = BinaryPrimitives.ReadUInt32BigEndian(head);
            var request = length <= Limits.RecordBytes ? new byte[length] : [];
            yield return bytes.ReadAtLeast(request, request.Length, throwOnEndOfStream: false) == length
                ? new RawRecord(0, request)
                : throw new LdofException("A request in it is cut short, or larger than a record may be.");
        }
    }

    /// <summary>An answer gives one series after another, where a topic would have them side by side.</summary>
    private static IEnumerable<RawRecord> PointsByTime(Stream text, int mark)
    {
        var points = AnswersIn(ReadAll(text, MostAnswerBytes)[mark..]).OrderBy(each => each.Point[0].Number());
        foreach (var (labels, point) in points)
        {
            yield return new RawRecord(0, (byte[])
            [
                .. "{\"metric\":"u8, .. JsonMarshal.GetRawUtf8Value(labels), .. ",\"value\":"u8,
                .. JsonMarshal.GetRawUtf8Value(point), (byte)'}',
            ]);
        }
    }

    /// <summary>A long time takes several queries, whose answers may follow each other in one file.</summary>
    private static List<(JsonElement Labels, JsonElement Point)> AnswersIn(ReadOnlySpan<byte> text)
    {
        List<(JsonElement, JsonElement)> points = [];
        try
        {
            for (var reader = new Utf8JsonReader(text, new() { AllowMultipleValues = true }); reader.Read();)
            {
                points.AddRange(PrometheusReader.PointsIn(JsonElement.ParseValue(ref reader)));
            }
        }
        catch (Exception error) when (error is JsonException or InvalidDataException)
        {
            var problem = error is JsonException ? "its JSON is damaged or cut short" : error.Message;
            throw new LdofException($"It is no answer of Prometheus that can be used: {problem}.");
        }

        return points;
    }

    /// <summary>
    /// Each record holds samples of one family, under its TYPE line. Scrapes have no times as a rule, so each is taken
    /// to be one interval after the last. A new one starts where the first series comes again.
    /// </summary>
    private static IEnumerable<RawRecord> Scrapes(RowReader reader)
    {
        var (part, lines) = (new ByteBuffer(), new RawRecord[256]);
        byte[] type = [];
        byte[]? firstSeries = null;
        var (firstLine, time, isAmidBuckets) = (0L, 0L, false);
        for (int count; (count = reader.Read(lines)) > 0;)
        {
            foreach (var (_, line, _, _, number) in lines[..count])
            {
                var isComment = line[0] == '#';
                var isNewScrape = firstSeries is not null && line.AsSpan().StartsWith(firstSeries);
                if (part.Length > 0 && (isComment || isNewScrape
                    || part.Length > (isAmidBuckets ? Limits.RecordBytes / 2 : ScrapePartBytes)))
                {
                    yield return new RawRecord(0, part.Span.ToArray(), Timestamp: time, Line: firstLine);
                    part.Length = 0;
                }

                if (isComment)
                {
                    type = line.AsSpan().StartsWith("# TYPE "u8) ? [.. line, (byte)'\n'] : type;
                    continue;
                }

                var labelsEnd = line.AsSpan().LastIndexOf((byte)'}') + 1;
                firstSeries ??= [.. line[..(labelsEnd > 0 ? labelsEnd : line.AsSpan().IndexOf((byte)' ') + 1)]];
                time += isNewScrape ? ScrapeIntervalMs : 0;
                firstLine = part.Length == 0 ? number : firstLine;
                isAmidBuckets = line.AsSpan().IndexOf("_bucket{"u8) > 0;
                part.Add(part.Length == 0 ? type : []).Add(line).Add("\n"u8);
            }
        }

        if (part.Length > 0)
        {
            yield return new RawRecord(0, part.Span.ToArray(), Timestamp: time, Line: firstLine);
        }
    }

    private static ArraySegment<byte> ReadAll(Stream stream, int most)
    {
        var (all, chunk) = (new ByteBuffer(), new byte[1 << 16]);
        for (int count; (count = stream.Read(chunk)) > 0;)
        {
            if (all.Add(chunk.AsSpan(0, count)).Length > most)
            {
                throw new LdofException($"It is larger than {most >> 20} MiB, and must be read at once. Export less.");
            }
        }

        return all.Segment;
    }
}
