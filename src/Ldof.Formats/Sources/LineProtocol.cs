using System.Buffers;
using Ldof.Core.Expressions;
using Ldof.Formats.Values;

namespace Ldof.Formats.Sources;

/// <summary>InfluxDB's line protocol: <c>cpu,host=a user=2.5,irq=7i 1772600000000000000</c>.</summary>
internal static class LineProtocol
{
    private static readonly SearchValues<byte> NameEnds = SearchValues.Create(", \\\n"u8);
    private static readonly SearchValues<byte> KeyEnds = SearchValues.Create(",= \\\n"u8);

    /// <summary>A line of logfmt has no word before its first pair, and has spaces between the others.</summary>
    public static bool Recognises(List<ArraySegment<byte>> records) =>
        records.Where(record => record is not [(byte)'#', ..]).Mostly(record => record.IsReadBy(Read)
            && !record.AsSpan(0, Math.Max(0, record.AsSpan().IndexOfAny(", "u8))).ContainsAny("={\""u8));

    public static void Read(ArraySegment<byte> record, EventWriter events)
    {
        for (var text = Utf8Text.Trim(record); !text.IsEmpty; text = Utf8Text.Trim(text))
        {
            var length = text[0] == '#' ? 0 : ReadLine(text, events);
            if (length <= 0)
            {
                var line = Utf8Text.Before(text, "\n"u8);
                if (length < 0 && events.Problem is null)
                {
                    events.Complain($"{Utf8Text.Quote(line)} is not of the form name,tag=a field=1 time");
                }

                length = line.Length;
            }

            text = text[length..];
        }
    }

    /// <returns>The bytes that it takes, or -1 if it is malformed and has given no event.</returns>
    private static int ReadLine(ReadOnlySpan<byte> text, EventWriter events)
    {
        var rest = text;
        var measurement = TakeName(ref rest, NameEnds);
        events.Labels.Count = 0;
        while (TryTake(ref rest, ','))
        {
            var tag = TakeName(ref rest, KeyEnds);
            if (tag.IsEmpty || !TryTake(ref rest, '='))
            {
                return -1;
            }

            events.Labels.Add(tag, TakeName(ref rest, NameEnds));
        }

        // The time comes last, so the fields are passed over once before they are written.
        var fields = rest = rest.TrimStart((byte)' ');
        do
        {
            if (measurement.IsEmpty || !TryTakeField(ref rest, out _, out _))
            {
                return -1;
            }
        }
        while (TryTake(ref rest, ','));

        var tail = Utf8Text.Before(rest, "\n"u8);
        var stamp = tail.Trim(" \r"u8);
        var time = EpochTime.ParseCount(stamp);
        if (time is null && !stamp.IsEmpty)
        {
            return -1;
        }

        do
        {
            TryTakeField(ref fields, out var field, out var written);
            if (!TryParse(written, out var value))
            {
                events.Complain($"the field {Utf8Text.Quote(field)} is {Utf8Text.Quote(written)}");
                continue;
            }

            var type = KnownCounters.InTelegraf(measurement, field) ? MetricType.Counter : MetricType.Gauge;
            events.Metric(time, measurement, field.SequenceEqual("value"u8) ? [] : field, value, type);
        }
        while (TryTake(ref fields, ','));

        return text.Length - rest.Length + tail.Length;
    }

    private static bool TryTakeField(
        scoped ref ReadOnlySpan<byte> text, out ReadOnlySpan<byte> name, out ReadOnlySpan<byte> value)
    {
        name = TakeName(ref text, KeyEnds);
        value = [];
        if (name.IsEmpty || !TryTake(ref text, '='))
        {
            return false;
        }

        value = text is [(byte)'"', ..] ? text[..Quoted.Length(text)] : Utf8Text.Before(text, ", \r\n"u8);
        text = text[value.Length..];
        return !value.IsEmpty;
    }

    /// <summary>A string is no reading, and gives NaN.</summary>
    private static bool TryParse(ReadOnlySpan<byte> text, out double value)
    {
        if (Numbers.TryParse(text[^1] is (byte)'i' or (byte)'u' ? text[..^1] : text, out value))
        {
            return true;
        }

        var flag = text is [var letter] ? (letter | 0x20) switch { 't' => true, 'f' => false, _ => null }
            : Words.Boolean(text);
        value = flag is null ? double.NaN : flag.Value ? 1 : 0;
        return flag is not null || text[0] == '"';
    }

    /// <summary>A backslash escapes a comma, a space or an equals sign, and is itself before anything else.</summary>
    private static ReadOnlySpan<byte> TakeName(scoped ref ReadOnlySpan<byte> text, SearchValues<byte> ends)
    {
        List<byte>? unescaped = null;
        while (true)
        {
            var end = text.IndexOfAny(ends) is >= 0 and var found ? found : text.Length;
            var part = text[..end];
            text = text[end..];
            if (text is not [(byte)'\\', ..])
            {
                return unescaped is null ? part : (byte[])[.. unescaped, .. part];
            }

            var isEscape = text is [_, (byte)',' or (byte)' ' or (byte)'=', ..];
            (unescaped ??= []).AddRange(part);
            unescaped.Add(text[isEscape ? 1 : 0]);
            text = text[(isEscape ? 2 : 1)..];
        }
    }

    private static bool TryTake(ref ReadOnlySpan<byte> text, char mark)
    {
        var isThere = text.Length > 0 && text[0] == mark;
        text = isThere ? text[1..] : text;
        return isThere;
    }
}
