using System.Text.Unicode;
using Ldof.Core;
using Ldof.Core.Expressions;
using Ldof.Formats.Events;
using Ldof.Formats.Files;
using Ldof.Formats.Json;
using Ldof.Formats.Values;

namespace Ldof.Formats.Sources;

/// <summary>Writes the events of a record. An instance serves one thread, and keeps nothing between records.</summary>
/// <exception cref="InvalidDataException">With a clause such as "it ends too soon".</exception>
internal delegate void FormatReader(ArraySegment<byte> record, EventWriter events);

/// <param name="Recognises">Whether a sample's first records, or a file's first lines, are surely of it.</param>
internal sealed record RecordFormat(
    string Name, Func<DetectorOptions, FormatReader> NewReader, Func<List<ArraySegment<byte>>, bool> Recognises);

/// <summary>The values of <c>--format</c>.</summary>
internal static class RecordFormats
{
    public const string Text = "text";
    public const string Collectd = "collectd";
    public const string Influx = "influx";
    public const string Otlp = "otlp";
    public const string Prometheus = "prometheus";

    /// <summary>A metric event's one number.</summary>
    public const string Value = "value";

    private const int RecordsToJudgeBy = 50;

    /// <summary>The first that recognises a sample has it.</summary>
    private static readonly RecordFormat[] All =
    [
        new(Collectd, _ => CollectdReader.Read, CollectdReader.Recognises),
        new(Otlp, _ => new OtlpReader().Read, OtlpReader.Recognises),
        new(Prometheus, _ => new PrometheusReader().Read, PrometheusReader.Recognises),
        new(Influx, _ => LineProtocol.Read, LineProtocol.Recognises),
        new(Text, options => new LogLines(options).Read, LogLines.Recognises),
    ];

    public static RecordFormat Named(string name) => Array.Find(All, format => format.Name == name)
        ?? throw new UsageException($"--format {SafeText.Quote(name)} is unknown. Use one of "
            + $"{string.Join(", ", All.Select(format => format.Name))}, or leave it out for JSON and tables.");

    /// <summary>Null for plain JSON and framed records, and for any JSON whose fields the options name.</summary>
    public static string? OfTopic(IEnumerable<RawRecord> records, DetectorOptions given)
    {
        List<ArraySegment<byte>> first = [.. records.Take(RecordsToJudgeBy).Select(record => record.Value)];
        static bool IsJson(ArraySegment<byte> record) =>
            JsonText.Check(JsonRecord.WithoutMark(record), JsonScanner.Options) is null;
        static bool IsLine(ArraySegment<byte> record) =>
            record is [> 0 and not (byte)'{', ..] && Utf8.IsValid(record) && !IsJson(record);
        return first.Mostly(IsJson) && new EventFields(given).Names.Count > 0
            ? null
            : Recognise(first) ?? (first.Mostly(IsLine) ? Text : null);
    }

    /// <summary>Null for a table, and for plain JSON. A file may be one long or indented JSON value.</summary>
    public static string? OfFile(Sample sample) => Utf8Text.Trim(sample.Text) switch
    {
        [(byte)'{', ..] => Recognise([sample.Text[..Math.Min(sample.Text.Count, 4096)]]),

        // Every format has one of these. Most tables have neither, and are spared the time to compile the readers.
        var text when !text.ContainsAny(" {"u8) => null,
        _ => Recognise(RowReader.Split(sample, new LineScanner(), RecordsToJudgeBy).ConvertAll(row => row.Value)),
    };

    /// <summary>The options with what their format gives them: a metric's key, and its value as the feature.</summary>
    public static DetectorOptions Complete(DetectorOptions options)
    {
        var format = options.Format?.ToLowerInvariant() ?? (options.Parse is null ? null : Text);
        if (format is null)
        {
            return options;
        }

        options = options with { Format = Named(format).Name };
        if (options.Unnest.Count > 0 || (options.Parse is not null && format != Text))
        {
            throw new UsageException($"--format {format} takes its records apart by itself. Leave out "
                + (options.Unnest.Count > 0 ? "--unnest." : "--parse."));
        }

        // A counter's value needs its past, which only a computed feature has.
        var watchesValue = (options.Features.Contains(Value) || !options.NamesWatched)
            && !options.Compute.Any(feature => ComputedFeature.Parse(feature).Name == Value);
        return format == Text ? options : options with
        {
            KeyFields = options.KeyFields is [] ? ["name", "labels"] : options.KeyFields,
            Features = [.. options.Features.Where(feature => feature != Value)],
            Compute = watchesValue ? [$"{Value}={Value}", .. options.Compute] : options.Compute,
        };
    }

    /// <summary>Whether nearly all of the records pass. A file may start or end in the middle of a line.</summary>
    public static bool Mostly(this IEnumerable<ArraySegment<byte>> records, Func<ArraySegment<byte>, bool> passes)
    {
        List<bool> verdicts = [.. records.Select(passes)];
        return verdicts.Count(passed => passed) > 0.8 * verdicts.Count;
    }

    /// <summary>Whether a reader of lines takes a record's start, of which the last line may be cut short.</summary>
    public static bool IsReadBy(this ArraySegment<byte> record, FormatReader reader) =>
        EventWriter.Try(reader, record[..Math.Min(record.Count, 1 << 16)])
            is { Problem: null } or { Events.Count: > 100 };

    /// <summary>Whether a record starts as JSON does, and has this name in it.</summary>
    public static bool IsJsonWith(this ArraySegment<byte> record, ReadOnlySpan<byte> name) =>
        Utf8Text.Trim(record) is [(byte)'{' or (byte)'[', ..] && record.AsSpan().IndexOf(name) > 0;

    /// <summary>The name of the first member of a JSON object, of which the text may be just the start.</summary>
    public static string FirstMember(this ArraySegment<byte> record) =>
        Utf8Text.Trim(JsonRecord.WithoutMark(record)) is [(byte)'{', .. var rest]
        && Utf8Text.Trim(rest) is [(byte)'"', .. var name] && name.IndexOf((byte)'"') is > 0 and var end
            ? Utf8Text.Decode(name[..end])
            : "";

    private static string? Recognise(List<ArraySegment<byte>> first) =>
        first is [] ? null : Array.Find(All, format => format.Recognises(first))?.Name;
}
