using System.Text;
using System.Text.RegularExpressions;
using Ldof.Core;
using Ldof.Formats.Events;
using Ldof.Formats.Files;
using Ldof.Formats.Json;
using Ldof.Formats.Values;

namespace Ldof.Host.Tuning.Profiling;

/// <summary>Finds the field that tells when an event happened.</summary>
internal static partial class TimeFinder
{
    private const int RowsToJudgeBy = 2000;

    private static readonly long Earliest = new DateTime(2001, 9, 10).Ticks;
    private static readonly long Latest = new DateTime(2065, 1, 1).Ticks;

    /// <param name="columns">Where a date and a time of day make up the time, one column takes their place.</param>
    /// <returns>No field where the records' timestamps must do, and no times where there are none.</returns>
    public static (FieldColumn? Field, string? Format, long?[]? Times) Find(
        List<FieldColumn> columns, List<RawRecord> sources, DetectorOptions given)
    {
        FieldColumn? Named(string name) =>
            columns.Find(column => column.Name.Equals(name.Trim(), StringComparison.OrdinalIgnoreCase));
        string? FormatOf(FieldColumn column) => given.TimeFormat ?? (CountsDays(column) ? "excel" : null);
        long?[] Read(FieldColumn column, int rows = int.MaxValue)
        {
            var format = TimeFormat.Named(FormatOf(column));
            return [.. column.Texts.Take(rows).Select(text => format.Parse(Encoding.UTF8.GetBytes(text ?? "")))];
        }

        if (given.TimeField?.Split(',', 2).Select(Named).ToList() is { } parts)
        {
            var named = parts is [{ } date, { } clock] ? Join(date, clock, columns) : parts is [var only] ? only : null;
            var times = named is null ? [] : Read(named);
            return times.Any(time => time is not null) ? (named, FormatOf(named!), times) : (named, null, null);
        }

        if (columns.Find(column => IsAll(column, DateOnly())) is { } day
            && columns.Find(column => IsAll(column, ClockOnly())) is { } hour)
        {
            Join(day, hour, columns);
        }

        // An envelope's own time, the day of an event or the start of a process moves less than an event's time does.
        var candidates = columns.Where(column => column.Shape <= FieldShape.Text && given.Format is null)
            .Select(column => (Column: column, Times: Read(column, RowsToJudgeBy)))
            .Where(each => IsClock(each.Times) && MayBeTime(each.Column))
            .Select(each => (each.Column, Span: (each.Times.Max() - each.Times.Min())!.Value))
            .ToList();
        var finest = candidates.Select(each => each.Column.Values.Count).DefaultIfEmpty().Max();
        candidates.RemoveAll(each => each.Column.Values.Count < finest / 100);
        var best = candidates.Where(each => each.Span >= candidates.Max(other => other.Span) / 2)
            .Select(each => each.Column)
            .MaxBy(column => (column.Values.Count, !FieldRoles.WordsOf(column.Name).Contains("start")));
        if (best is not null)
        {
            return (best, FormatOf(best), Read(best));
        }

        long?[] stamps = [.. sources.Select(record => record.Time)];
        return (null, null, stamps.Any(time => time is not null) ? stamps : null);
    }

    /// <summary>A count of bytes may be as large as a count of seconds, and rise as steadily.</summary>
    private static bool MayBeTime(FieldColumn column) => !column.IsNumeric || column.Name == "column1"
        || FieldRoles.WordsOf(column.Name).Any(word =>
            word is "t" or "ts" or "at" or "msec" or "epoch" or "date" or "created" or "datetime" or "day" or "datum"
            || word.StartsWith("time", StringComparison.Ordinal));

    /// <summary>The years 2001 to 2064 as a spreadsheet numbers them.</summary>
    private static bool CountsDays(FieldColumn column) =>
        column.IsNumeric && column.Numbers.All(number => number is double.NaN or (> 37_000 and < 60_000));

    private static bool IsAll(FieldColumn column, Regex form) =>
        column.Values.Take(RowsToJudgeBy).Count(form.IsMatch) > 0.9 * Math.Min(column.Values.Count, RowsToJudgeBy);

    private static FieldColumn Join(FieldColumn date, FieldColumn clock, List<FieldColumn> columns)
    {
        var texts = date.Texts.Zip(clock.Texts, (day, hour) => day is null || hour is null ? null : $"{day} {hour}");
        columns.RemoveAll(column => column == date || column == clock);
        columns.Add(new FieldColumn($"{date.Name},{clock.Name}", FieldShape.Text, [.. texts]));
        return columns[^1];
    }

    [GeneratedRegex(@"^\d{1,4}[-/.]\w{1,3}[-/.]\d{1,4}$")]
    private static partial Regex DateOnly();

    [GeneratedRegex(@"^\d\d?:\d\d(:\d\d([.,]\d+)?)?( ?[AaPp][Mm])?$")]
    private static partial Regex ClockOnly();

    /// <summary>Nearly every row has a time of our era, and the times mostly go forward.</summary>
    private static bool IsClock(long?[] times)
    {
        List<long> known = [.. times.OfType<long>().Where(time => time >= Earliest && time <= Latest)];
        var steps = known.Skip(1).Zip(known, (next, last) => next - last).ToList();
        return known.Count >= 0.9 * times.Length && steps.Count(step => step > 0) > steps.Count(step => step < 0) * 2;
    }
}
