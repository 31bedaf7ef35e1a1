using System.Text;
using Ldof.Core;

namespace Ldof.Formats.Values;

/// <summary>How times are read. ISO 8601 is understood under every format.</summary>
internal sealed record TimeFormat
{
    private const int Longest = 100;

    public static TimeFormat Automatic { get; } = new();

    public DateOrder Order { get; init; }

    /// <summary>What a number counts since 1970; null to tell by its size.</summary>
    public decimal? TicksPerUnit { get; init; }

    public bool CountsSpreadsheetDays { get; init; }

    public TimePattern? Pattern { get; init; }

    /// <summary>The meaning of a --time-format value.</summary>
    public static TimeFormat Named(string? name) => name?.ToLowerInvariant() switch
    {
        null or "iso" => Automatic,
        "dmy" => new() { Order = DateOrder.DayFirst },
        "mdy" => new() { Order = DateOrder.MonthFirst },
        "ymd" => new() { Order = DateOrder.YearFirst },
        "seconds" or "s" => new() { TicksPerUnit = TimeSpan.TicksPerSecond },
        "milliseconds" or "ms" => new() { TicksPerUnit = TimeSpan.TicksPerMillisecond },
        "microseconds" or "us" => new() { TicksPerUnit = TimeSpan.TicksPerMicrosecond },
        "nanoseconds" or "ns" => new() { TicksPerUnit = EpochTime.TicksPerNanosecond },
        "excel" => new() { CountsSpreadsheetDays = true },
        _ => new() { Pattern = new TimePattern(name) },
    };

    /// <summary>UTC ticks, or null.</summary>
    public long? Parse(ReadOnlySpan<byte> text)
    {
        text = Utf8Text.Trim(text);
        if (text.Length is 0 or > Longest)
        {
            return null;
        }

        if (Pattern is not null)
        {
            var isIso = text is [_, _, _, _, (byte)'-', _, _, (byte)'-', _, _, ..];
            return Pattern.Parse(Encoding.UTF8.GetString(text)) ?? (isIso ? Automatic.Parse(text) : null);
        }

        return IsoTime.Parse(text)
            ?? (TicksPerUnit is null && !CountsSpreadsheetDays ? EpochTime.ParseUsual(text) : null)
            ?? ParseNumber(text)
            ?? WrittenTime.Parse(Encoding.UTF8.GetString(text), Order);
    }

    /// <summary>Whether the text is one date with the day first and another with the month first.</summary>
    public static bool IsAmbiguous(ReadOnlySpan<byte> text) =>
        Automatic.Parse(text) is null && Named("dmy").Parse(text) is not null;

    /// <summary>Why a field's text was not read, and the cure.</summary>
    public string Explain(string field, ReadOnlySpan<byte> text) =>
        $"{SafeText.Quote(field)} is {Utf8Text.Quote(text)}, " + (
            this != Automatic ? "which does not fit the format of the other times. Set or check --time-format."
            : IsAmbiguous(text) ? "an ambiguous date: the day or the month may be first. Use --time-format dmy or mdy."
            : "which is no known form of time. Describe it with --time-format, as in 'dd/MM/yyyy HH:mm'.");

    private long? ParseNumber(ReadOnlySpan<byte> text)
    {
        Span<byte> plain = stackalloc byte[text.Length];
        text.Replace(plain, (byte)',', (byte)'.');
        if (!EpochTime.TryParseCount(plain, out var count))
        {
            return null;
        }

        if (CountsSpreadsheetDays)
        {
            return EpochTime.FromSpreadsheetDays(count);
        }

        // As milliseconds, 20260309101433 would lie six centuries ahead; it is a date without its punctuation.
        return TicksPerUnit is null && count is >= 19e12m and < 22e12m
            ? null
            : EpochTime.ToTicks(count, TicksPerUnit ?? EpochTime.GuessUnit(count));
    }
}
