using System.Globalization;

namespace Ldof.Core;

/// <summary>A stretch of one key's stream: so many events, or so much event time.</summary>
public readonly record struct CountOrDuration
{
    private static readonly (string Suffix, long Ticks)[] Units =
    [
        ("ms", TimeSpan.TicksPerMillisecond),
        ("s", TimeSpan.TicksPerSecond),
        ("m", TimeSpan.TicksPerMinute),
        ("h", TimeSpan.TicksPerHour),
        ("d", TimeSpan.TicksPerDay),
    ];

    private static readonly long LongestTime = TimeSpan.FromDays(36_500).Ticks;

    private CountOrDuration(long amount, bool isTime)
    {
        Amount = amount;
        IsTime = isTime;
    }

    /// <summary>Events, or ticks.</summary>
    internal long Amount { get; }

    internal bool IsTime { get; }

    /// <summary>So many events.</summary>
    public static CountOrDuration Events(long count) => new(count, isTime: false);

    /// <summary>So much event time.</summary>
    public static CountOrDuration Time(TimeSpan span) => new(span.Ticks, isTime: true);

    /// <summary>Reads <c>1000</c>, <c>15m</c> or <c>1.5h</c>; null for anything else.</summary>
    internal static CountOrDuration? Parse(string text)
    {
        if (long.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var count))
        {
            return Events(count);
        }

        foreach (var (suffix, ticks) in Units)
        {
            const NumberStyles style = NumberStyles.AllowDecimalPoint | NumberStyles.AllowTrailingWhite;
            if (text.EndsWith(suffix, StringComparison.Ordinal)
                && decimal.TryParse(
                    text.AsSpan()[..^suffix.Length], style, CultureInfo.InvariantCulture, out var amount)
                && amount <= LongestTime / ticks)
            {
                return new CountOrDuration((long)(amount * ticks), isTime: true);
            }
        }

        return null;
    }

    /// <summary>As on the command line: <c>1000</c> or <c>15m</c>.</summary>
    public override string ToString()
    {
        var amount = Amount;
        var (suffix, ticks) = IsTime ? Units.LastOrDefault(unit => amount % unit.Ticks == 0, Units[0]) : ("", 1);
        return string.Create(CultureInfo.InvariantCulture, $"{(decimal)amount / ticks}{suffix}");
    }
}
