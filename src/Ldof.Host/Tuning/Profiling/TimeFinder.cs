using System.Text;
using Ldof.Core;
using Ldof.Formats.Events;
using Ldof.Formats.Files;
using Ldof.Formats.Json;
using Ldof.Formats.Values;

namespace Ldof.Host.Tuning.Profiling;

/// <summary>Finds the field that tells when an event happened.</summary>
internal static class TimeFinder
{
    private const int RowsToJudgeBy = 2000;

    private static readonly long Earliest = new DateTime(2001, 9, 10).Ticks;
    private static readonly long Latest = new DateTime(2065, 1, 1).Ticks;

    /// <returns>No field where Kafka's timestamps must do, and no times where there are none.</returns>
    public static (FieldColumn? Field, long?[]? Times) Find(
        List<FieldColumn> columns, List<RawRecord> sources, DetectorOptions given)
    {
        var format = TimeFormat.Named(given.TimeFormat);
        long?[] Read(IEnumerable<string?> texts) =>
            [.. texts.Select(text => text is null ? null : format.Parse(Encoding.UTF8.GetBytes(text)))];

        FieldColumn? Named(string name) =>
            columns.Find(column => column.Name.Equals(name.Trim(), StringComparison.OrdinalIgnoreCase));

        if (given.TimeField?.Split(',', 2).Select(Named).ToList() is { } parts)
        {
            var times = parts.Contains(null)
                ? []
                : Read(sources.Select((_, row) => string.Join(' ', parts.Select(part => part!.Texts[row]))));
            return (parts[0], times.Any(time => time is not null) ? times : null);
        }

        // An envelope's own time, or the day of an event, moves less than the event's time does.
        var candidates = columns.Where(column => column.Shape <= FieldShape.Text)
            .Select(column => (Column: column, Times: Read(column.Texts.Take(RowsToJudgeBy))))
            .Where(each => IsClock(each.Times) && MayBeTime(each.Column))
            .Select(each => (each.Column, Span: (each.Times.Max() - each.Times.Min())!.Value))
            .ToList();
        var best = candidates.Where(each => each.Span >= candidates.Max(other => other.Span) / 2)
            .Select(each => each.Column)
            .MaxBy(column => column.Values.Count);
        if (best is not null)
        {
            return (best, Read(best.Texts));
        }

        long?[] stamps =
        [
            .. sources.Select(record =>
                record.Timestamp is >= 0 and { } ms ? EpochTime.ToTicks(ms, TimeSpan.TicksPerMillisecond) : null),
        ];
        return (null, stamps.Any(time => time is not null) ? stamps : null);
    }

    /// <summary>A count of bytes may be as large as a count of seconds, and rise as steadily.</summary>
    private static bool MayBeTime(FieldColumn column) => !column.IsNumeric
        || FieldRoles.WordsOf(column.Name).Any(word =>
            word is "t" or "ts" or "at" or "msec" or "epoch" or "date" or "created"
            || word.StartsWith("time", StringComparison.Ordinal));

    /// <summary>Nearly every row has a time of our era, and the times mostly go forward.</summary>
    private static bool IsClock(long?[] times)
    {
        List<long> known = [.. times.OfType<long>().Where(time => time >= Earliest && time <= Latest)];
        var steps = known.Skip(1).Zip(known, (next, last) => next - last).ToList();
        return known.Count >= 0.9 * times.Length && steps.Count(step => step > 0) > steps.Count(step => step < 0) * 2;
    }
}
