using System.Runtime.CompilerServices;
using Ldof.Core.Numerics;

namespace Ldof.Formats.Values;

/// <summary>The fast path for the common form of ISO 8601: 2026-03-09T10:14:33, a fraction, Z or +01:00.</summary>
internal static class IsoTime
{
    /// <summary>UTC ticks, or null for any other form.</summary>
    [MethodImpl(Hot.Path)]
    public static long? Parse(ReadOnlySpan<byte> text)
    {
        if (text.Length < 19 || text[4] != '-' || text[7] != '-' || text[10] is not ((byte)'T' or (byte)' ')
            || text[13] != ':' || text[16] != ':')
        {
            return null;
        }

        var (year, month, day) = (Digits(text[..4]), Digits(text[5..7]), Digits(text[8..10]));
        var (hour, minute, second) = (Digits(text[11..13]), Digits(text[14..16]), Digits(text[17..19]));
        if (year < 1 || month is < 1 or > 12 || day < 1 || day > DateTime.DaysInMonth(year, month)
            || hour is < 0 or > 23 || minute is < 0 or > 59 || second is < 0 or > 60)
        {
            return null;
        }

        // Adding the seconds lets a leap second through.
        var ticks = new DateTime(year, month, day, hour, minute, 0).Ticks + (second * TimeSpan.TicksPerSecond);
        var rest = text[19..];
        if (rest is [(byte)'.' or (byte)',', >= (byte)'0' and <= (byte)'9', ..])
        {
            rest = rest[1..];
            for (var unit = TimeSpan.TicksPerSecond / 10; rest is [>= (byte)'0' and <= (byte)'9', ..]; unit /= 10)
            {
                ticks += (rest[0] - '0') * unit;
                rest = rest[1..];
            }
        }

        return OffsetMinutes(rest) is { } offset ? EpochTime.InRange(ticks - (offset * TimeSpan.TicksPerMinute)) : null;
    }

    private static int? OffsetMinutes(ReadOnlySpan<byte> zone) => zone switch
    {
        [] or [(byte)'Z'] => 0,
        [(byte)'+' or (byte)'-', _, _, (byte)':', _, _]
            when (Digits(zone[1..3]), Digits(zone[4..])) is ( >= 0 and <= 14, >= 0 and <= 59) and var (hours, minutes)
            => (zone[0] == '-' ? -1 : 1) * ((hours * 60) + minutes),
        _ => null,
    };

    /// <summary>-1 unless all are digits.</summary>
    [MethodImpl(Hot.Inline)]
    private static int Digits(ReadOnlySpan<byte> text)
    {
        var value = 0;
        foreach (var b in text)
        {
            if (!char.IsAsciiDigit((char)b))
            {
                return -1;
            }

            value = (value * 10) + (b - '0');
        }

        return value;
    }
}
