using Ldof.Core;
using Ldof.Formats.Values;

namespace Ldof.Formats.Files;

/// <summary>Works out from a whole column what one time alone leaves open.</summary>
internal static class TimeChoice
{
    /// <summary>The format of the time field: as the user gave it, or as its values show it.</summary>
    public static TimeFormat ForTimeField(FieldSample? field, FileRequest request)
    {
        if (field is null || request.TimeFormat is not null)
        {
            return request.TimeFormat ?? TimeFormat.Automatic;
        }

        if (Infer(field) is { } inferred)
        {
            // A pattern for the date alone would not fit it once its time of day is joined to it.
            return request.Fields.ClockSlot is null ? inferred : inferred with { Pattern = null };
        }

        if (field.Values.Find(value => HasOpenOrder(value) && TimeFormat.IsAmbiguous(value)) is { } ambiguous)
        {
            throw new UndecidedException(TimeFormat.Automatic.Explain(field.Name, ambiguous));
        }

        // The years 1982 to 2064 as a spreadsheet numbers them.
        if (!request.IsExplored && field.Numbers() is { Count: > 0 } numbers
            && numbers.TrueForAll(number => number is > 30_000 and < 60_000))
        {
            throw new UndecidedException(
                $"{SafeText.Quote(field.Name)} is {Utf8Text.Quote(field.Values[0])}, an ambiguous time: it may count "
                + "days, as a spreadsheet does, or seconds. Use --time-format excel or seconds.");
        }

        return TimeFormat.Automatic;
    }

    /// <summary>Null where each value speaks for itself, or where even all together do not.</summary>
    public static TimeFormat? Infer(FieldSample field)
    {
        // 20260309 is a date here, though alone it would be a count of seconds.
        if (field.Values is [{ Length: 8 or 12 } first, ..] && (first.StartsWith("19"u8) || first.StartsWith("20"u8))
            && FieldRoles.ByName(field.Name, isWhole: false) == FieldRoles.Time)
        {
            var compact = TimeFormat.Named(first.Length == 8 ? "yyyyMMdd" : "yyyyMMddHHmm");
            var dates = field.Values.Count(value => compact.Parse(value) is not null);
            return dates >= 0.9 * field.Values.Count ? compact : null;
        }

        var (dayFirst, monthFirst) = (0, 0);
        foreach (var value in field.Values.Where(value => HasOpenOrder(value)))
        {
            var (a, b) = FirstTwoNumbers(value);
            dayFirst += a is > 12 and <= 31 && b <= 12 ? 1 : 0;
            monthFirst += b is > 12 and <= 31 && a <= 12 ? 1 : 0;
        }

        // A stray date of the other order is then rejected; a real mix stays ambiguous.
        return dayFirst > 10 * monthFirst ? TimeFormat.Named("dmy")
            : monthFirst > 10 * dayFirst ? TimeFormat.Named("mdy")
            : null;
    }

    /// <summary>Whether a value starts as 3/4/26 or 03-04-2026 does.</summary>
    private static bool HasOpenOrder(ReadOnlySpan<byte> value) =>
        value.IndexOfAnyExceptInRange((byte)'0', (byte)'9') is (1 or 2) and var at
        && value[at] is (byte)'/' or (byte)'-' or (byte)'.'
        && value[(at + 1)..].IndexOfAnyExceptInRange((byte)'0', (byte)'9') is (1 or 2) and var next
        && value[at + 1 + next] == value[at];

    private static (int, int) FirstTwoNumbers(ReadOnlySpan<byte> value)
    {
        var at = value.IndexOfAnyExceptInRange((byte)'0', (byte)'9');
        var rest = value[(at + 1)..];
        return (int.Parse(value[..at], provider: null), int.Parse(rest[..rest.IndexOf(value[at])], provider: null));
    }
}
