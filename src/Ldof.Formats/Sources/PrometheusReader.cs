using System.Buffers;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json;
using Ldof.Core.Expressions;
using Ldof.Formats.Json;
using Ldof.Formats.Values;

namespace Ldof.Formats.Sources;

/// <summary>Prometheus's text exposition and OpenMetrics, its answers to queries, and the adapter's JSON.</summary>
internal sealed class PrometheusReader
{
    private static readonly SearchValues<byte> NameBytes =
        SearchValues.Create("abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_:."u8);

    private readonly List<double> _buckets = [];

    public static bool Recognises(List<ArraySegment<byte>> records) =>
        IsAnswer(records[0])
        || records.Mostly(record => record.IsJsonWith("\"__name__\""u8) && record.IsJsonWith("\"labels\""u8)
            && record.FirstMember() is "labels" or "name" or "timestamp" or "value")
        || (records.Exists(record => record.AsSpan().StartsWith("# TYPE "u8) || record.AsSpan().StartsWith("# HELP "u8)
                || record.AsSpan().IndexOf("\"} "u8) > 0)
            && records.Mostly(record =>
                record.IsReadBy((text, events) => new PrometheusReader().ReadText(text, events))));

    public static bool IsAnswer(ArraySegment<byte> record) => record.FirstMember() is "status" or "data"
        && (record.IsJsonWith("\"resultType\""u8) || record.IsJsonWith("\"errorType\""u8));

    /// <summary>A line of text may start with a brace and a quoted name too.</summary>
    public static bool IsJson(ArraySegment<byte> record) =>
        record.FirstMember() is "labels" or "name" or "timestamp" or "value" or "status" or "data" or "metric";

    /// <summary>Each series of an answer, or of a part of one, with each of its pairs of a time and a value.</summary>
    public static IEnumerable<(JsonElement Labels, JsonElement Point)> PointsIn(JsonElement answer)
    {
        var result = answer.Member("data"u8).Member("result"u8);
        if (answer.Member("error"u8).Text() is { IsEmpty: false } error)
        {
            throw new InvalidDataException($"its query failed with {Utf8Text.Quote(error)}");
        }

        return
            from series in result.ValueKind == JsonValueKind.Array ? result.Items() : [answer]
            let labels = series.Member("metric"u8)
            from point in series.Member("values"u8).Items().DefaultIfEmpty(series.Member("value"u8))
            select labels.ValueKind == JsonValueKind.Object && point.Items().Count() == 2
                ? (labels, point)
                : throw new InvalidDataException("it has no series with a metric and values");
    }

    public void Read(ArraySegment<byte> record, EventWriter events)
    {
        if (!IsJson(record))
        {
            ReadText(record, events);
            return;
        }

        using var json = JsonElements.Parse(record);
        var root = json.RootElement;
        if (root.Member("labels"u8) is { ValueKind: JsonValueKind.Object } labels)
        {
            Write(labels, root.Member("name"u8).Text(), root.Member("timestamp"u8), root.Member("value"u8), events);
            return;
        }

        foreach (var (metric, point) in PointsIn(root))
        {
            Write(metric, "query"u8, point[0], point[1], events);
        }
    }

    /// <param name="name">For a series without one, as a query's function leaves it.</param>
    private static void Write(
        JsonElement labels, ReadOnlySpan<byte> name, JsonElement time, JsonElement value, EventWriter events)
    {
        events.Labels.Count = 0;
        foreach (var label in labels.Members())
        {
            var isName = label.Utf8Name().SequenceEqual("__name__"u8);
            name = isName ? label.Value.Text() : name;
            events.Labels.Add(label.Utf8Name(), isName ? [] : label.Value.Text());
        }

        var type = KnownCounters.InPrometheus(name) ? MetricType.Counter : MetricType.Gauge;
        events.Metric(TimeFormat.Automatic.Parse(time.Text()), name, [], value.Reading(), type);
    }

    private static ReadOnlySpan<byte> TakeName(scoped ref ReadOnlySpan<byte> text)
    {
        text = text.TrimStart(" \t"u8);
        var isQuoted = text is [(byte)'"', ..];
        var length = isQuoted ? Quoted.Length(text)
            : text.IndexOfAnyExcept(NameBytes) is >= 0 and var end ? end
            : text.Length;
        var name = text[..length];
        text = text[length..].TrimStart(" \t"u8);
        return isQuoted && length > 0 ? Quoted.Content(name) : name;
    }

    private static ReadOnlySpan<byte> TakeWord(scoped ref ReadOnlySpan<byte> text)
    {
        text = text.TrimStart(" \t"u8);
        var word = Utf8Text.Before(text, " \t"u8);
        text = text[word.Length..];
        return word;
    }

    private static bool TryParse(ReadOnlySpan<byte> text, out double value)
    {
        if (Numbers.TryParse(text, out value))
        {
            return true;
        }

        value = Ascii.EqualsIgnoreCase(text, "NaN"u8) ? double.NaN
            : text is [(byte)'-', ..] ? double.NegativeInfinity
            : double.PositiveInfinity;
        return Words.IsNotFinite(text);
    }

    private void ReadText(ReadOnlySpan<byte> text, EventWriter events)
    {
        ReadOnlySpan<byte> family = [], type = [];
        _buckets.Clear();
        foreach (var range in text.Split((byte)'\n'))
        {
            var line = Utf8Text.Trim(text[range]);
            if (line is [(byte)'#', .. var comment])
            {
                if (TakeWord(ref comment).SequenceEqual("TYPE"u8))
                {
                    family = TakeName(ref comment);
                    type = TakeWord(ref comment);
                }
            }
            else if (!line.IsEmpty && !TryReadSample(line, family, type, events) && events.Problem is null)
            {
                events.Complain($"{Utf8Text.Quote(line)} is not of the form name{{label=\"a\"}} value");
            }
        }
    }

    private bool TryReadSample(
        ReadOnlySpan<byte> line, ReadOnlySpan<byte> family, ReadOnlySpan<byte> type, EventWriter events)
    {
        var name = TakeName(ref line);
        var bound = double.NaN;
        events.Labels.Count = 0;
        if (line is [(byte)'{', ..])
        {
            for (line = line[1..]; (line = line.TrimStart(" \t,"u8)) is not [(byte)'}', ..];)
            {
                var label = TakeName(ref line);
                if (name.IsEmpty && !label.IsEmpty && line is not [(byte)'=', ..])
                {
                    name = label;
                    continue;
                }

                if (label.IsEmpty || line is not [(byte)'=', ..]
                    || (line = line[1..].TrimStart((byte)' ')) is not [(byte)'"', ..])
                {
                    return false;
                }

                var content = TakeName(ref line);
                if (!(label.SequenceEqual("le"u8) && name.EndsWith("_bucket"u8) && TryParse(content, out bound)))
                {
                    events.Labels.Add(label, content);
                }
            }

            line = line[1..];
        }

        // An exemplar follows a #.
        var written = TakeWord(ref line);
        var stamp = TakeWord(ref line) is not [(byte)'#', ..] and var word ? word : [];
        var time = EpochTime.ParseCount(stamp);
        if (name.IsEmpty || !TryParse(written, out var value) || (time is null && !stamp.IsEmpty))
        {
            return false;
        }

        if (double.IsNaN(bound))
        {
            var isOfFamily = name.StartsWith(family);
            Write(time, name, value, isOfFamily ? type : [], isOfFamily ? name[family.Length..] : name, events);
        }
        else if (double.IsPositiveInfinity(bound))
        {
            var buckets = CollectionsMarshal.AsSpan(_buckets);
            events.Metric(time, name[..^"_bucket".Length], "p90"u8, value, MetricType.Histogram, buckets);
            _buckets.Clear();
        }
        else if (double.IsFinite(bound) && double.IsFinite(value))
        {
            _buckets.AddRange(bound, value);
        }

        return true;
    }

    /// <param name="type">What the last TYPE line declares, if the name starts with its family's.</param>
    /// <param name="suffix">The rest of the name.</param>
    private static void Write(
        long? time, ReadOnlySpan<byte> name, double value, ReadOnlySpan<byte> type, ReadOnlySpan<byte> suffix,
        EventWriter events)
    {
        var isCounter = suffix.IsEmpty && type is not ([] or [(byte)'u', ..])
            ? type.SequenceEqual("counter"u8)
            : KnownCounters.InPrometheus(name);

        // A histogram's quantile says more than its sum, and when a series was made is no reading.
        var isLeftOut = (!type.IsEmpty && suffix.SequenceEqual("_created"u8))
            || (type.SequenceEqual("histogram"u8) && suffix.SequenceEqual("_sum"u8));
        if (!isLeftOut)
        {
            events.Metric(time, name, [], value, isCounter ? MetricType.Counter : MetricType.Gauge);
        }
    }
}
