using System.Globalization;
using System.Runtime.CompilerServices;
using csFastFloat;
using Ldof.Core.Numerics;

namespace Ldof.Formats.Values;

/// <summary>Numbers as programs write them: a sign, digits, a decimal point and an exponent.</summary>
internal static class Numbers
{
    /// <summary>Room for any double written in full. Longer numbers, and odd ones, are left to .NET.</summary>
    private const int ShortNumber = 24;

    private const int ExactDigits = 15;

    private static readonly double[] PowersOfTen =
        [1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14];

    /// <summary>The nearest double. False for anything else, NaN and infinities included.</summary>
    public static bool TryParse(ReadOnlySpan<byte> text, out double value) =>
        TryParseShort(text, out value) || TryParseAny(text, out value);

    /// <summary>
    /// Up to 15 digits with no exponent, as most readings are. Those digits and the power of ten are both exact as
    /// doubles, so one division rounds correctly.
    /// </summary>
    [MethodImpl(Hot.Path)]
    private static bool TryParseShort(ReadOnlySpan<byte> text, out double value)
    {
        value = 0;
        var sign = text is [(byte)'-', ..] ? 1 : 0;
        var rest = text[sign..];
        if (rest.Length is 0 or > ExactDigits)
        {
            return false;
        }

        var digits = 0L;
        var decimals = 0;
        for (var i = 0; i < rest.Length; i++)
        {
            var digit = (uint)(rest[i] - '0');
            if (digit <= 9)
            {
                digits = (digits * 10) + digit;
            }
            else if (rest[i] == '.' && decimals == 0 && i < rest.Length - 1)
            {
                decimals = rest.Length - 1 - i;
            }
            else
            {
                return false;
            }
        }

        value = digits / PowersOfTen[decimals] * (1 - (2 * sign));
        return true;
    }

    private static bool TryParseAny(ReadOnlySpan<byte> text, out double value)
    {
        if (text.Length is > 0 and <= ShortNumber && char.IsAsciiDigit((char)text[^1])
            && FastDoubleParser.TryParseDouble(text, out var used, out value) && used == text.Length)
        {
            return double.IsFinite(value);
        }

        return double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out value)
            && double.IsFinite(value) && text[^1] != 0;
    }

    /// <summary>Whether a number is also one in JSON, which allows none of +1, 01, .5 and 5.</summary>
    public static bool IsJson(ReadOnlySpan<byte> number)
    {
        var digits = number[0] == '-' ? number[1..] : number;
        var point = digits.IndexOf((byte)'.');
        return digits is [>= (byte)'0' and <= (byte)'9', ..] and not [(byte)'0', >= (byte)'0' and <= (byte)'9', ..]
            && (point < 0 || digits[point..] is [_, >= (byte)'0' and <= (byte)'9', ..]) && digits[^1] > ' ';
    }
}
