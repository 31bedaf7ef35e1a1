using System.Buffers.Text;
using System.Globalization;

namespace Ldof.Formats.Values;

/// <summary>Times written as a count of units. All results are UTC ticks, or null when out of range.</summary>
internal static class EpochTime
{
    public const decimal TicksPerNanosecond = 0.01m;

    /// <summary>1 January 1970 as a spreadsheet numbers its days.</summary>
    private const int EpochDay = 25569;

    /// <summary>Decimal, because a double has too few digits for nanoseconds.</summary>
    public static bool TryParseCount(ReadOnlySpan<byte> text, out decimal count) =>
        decimal.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out count) && Math.Abs(count) < 1e21m;

    /// <summary>The fast path for the ten digits of seconds and the thirteen of milliseconds; else null.</summary>
    public static long? ParseUsual(ReadOnlySpan<byte> text) =>
        text is { Length: 10 or 13 } and [>= (byte)'1' and <= (byte)'9', ..]
        && Utf8Parser.TryParse(text, out long count, out var used) && used == text.Length
            ? ToTicks(count, text.Length == 10 ? TimeSpan.TicksPerSecond : TimeSpan.TicksPerMillisecond)
            : null;

    /// <summary>A count in whichever unit its size shows; null for other text.</summary>
    public static long? ParseCount(ReadOnlySpan<byte> text) =>
        text.Length == 19 && Utf8Parser.TryParse(text, out long nanoseconds, out var used) && used == text.Length
            ? ToTicks(nanoseconds / 100, ticksPerUnit: 1L)
            : ParseUsual(text) ?? (TryParseCount(text, out var count) ? ToTicks(count, GuessUnit(count)) : null);

    /// <summary>Each unit takes the counts that it places between 1973 and 5138; smaller ones are seconds.</summary>
    public static decimal GuessUnit(decimal count) => Math.Abs(count) switch
    {
        < 1e11m => TimeSpan.TicksPerSecond,
        < 1e14m => TimeSpan.TicksPerMillisecond,
        < 1e17m => TimeSpan.TicksPerMicrosecond,
        _ => TicksPerNanosecond,
    };

    public static long? ToTicks(long count, long ticksPerUnit) =>
        InRange(DateTime.UnixEpoch.Ticks + ((Int128)count * ticksPerUnit));

    public static long? ToTicks(decimal count, decimal ticksPerUnit) =>
        InRange(DateTime.UnixEpoch.Ticks + (Int128)(count * ticksPerUnit));

    /// <summary>To the nearest millisecond, which is all that a spreadsheet's fraction of a day holds.</summary>
    public static long? FromSpreadsheetDays(decimal days) => Math.Abs(days) > 1e7m
        ? null
        : ToTicks(Math.Round((days - EpochDay) * TimeSpan.MillisecondsPerDay), TimeSpan.TicksPerMillisecond);

    public static long? InRange(Int128 ticks) => ticks >= 0 && ticks <= DateTime.MaxValue.Ticks ? (long)ticks : null;
}
