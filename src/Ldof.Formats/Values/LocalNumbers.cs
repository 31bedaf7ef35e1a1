using System.Runtime.CompilerServices;
using Ldof.Core.Numerics;

namespace Ldof.Formats.Values;

internal enum DecimalMark
{
    Point,
    Comma,

    /// <summary>Each number must speak for itself: 1,5 does, and neither 1,234 nor 1.234 does.</summary>
    Unknown,

    /// <summary>As <see cref="Unknown"/>, but 1.234 has a decimal point.</summary>
    LikelyPoint,
}

/// <summary>Numbers as spreadsheets show them: 1.234,5 or 1,234.5 or 1 234,5 or 1'234.5.</summary>
internal static class LocalNumbers
{
    private const int Longest = 400;

    [MethodImpl(Hot.Inline)]
    public static bool TryParse(ReadOnlySpan<byte> text, DecimalMark mark, out double value) =>
        (mark is DecimalMark.Point or DecimalMark.LikelyPoint && Numbers.TryParse(text, out value))
        || TryParseLocal(text, mark, out value);

    private static bool TryParseLocal(ReadOnlySpan<byte> text, DecimalMark mark, out double value)
    {
        if (mark is DecimalMark.Point or DecimalMark.Comma)
        {
            return TryParse(text, mark == DecimalMark.Point ? (byte)'.' : (byte)',', out value);
        }

        return TryParse(text, (byte)'.', out value)
            ? !TryParse(text, (byte)',', out var other) || other == value
            : TryParse(text, (byte)',', out value);
    }

    /// <summary>
    /// The mark that the text alone shows: null for no number and for a whole one, Unknown for 1,234.
    /// </summary>
    public static DecimalMark? MarkOf(ReadOnlySpan<byte> text) => !text.ContainsAny((byte)'.', (byte)',')
        ? null
        : (TryParse(text, DecimalMark.Point, out _), TryParse(text, DecimalMark.Comma, out _)) switch
        {
            (true, true) => DecimalMark.Unknown,
            (true, false) => DecimalMark.Point,
            (false, true) => DecimalMark.Comma,
            _ => null,
        };

    private static bool TryParse(ReadOnlySpan<byte> text, byte mark, out double value)
    {
        value = 0;
        if (text.Length > Longest)
        {
            return false;
        }

        Span<byte> plain = stackalloc byte[text.Length];
        var length = 0;
        var signBytes = text is [(byte)'-' or (byte)'+', ..] ? 1 : text.StartsWith("\u2212"u8) ? 3 : 0;
        if (signBytes > 0 && text[0] != '+')
        {
            plain[length++] = (byte)'-';
        }

        text = text[signBytes..];
        var fraction = text.IndexOfAny(mark, (byte)'e', (byte)'E') is >= 0 and var end ? text[end..] : [];
        if (!TryUngroup(text[..^fraction.Length], plain, ref length) || (mark == ',' && fraction.Contains((byte)'.')))
        {
            return false;
        }

        fraction.Replace(plain[length..], mark, (byte)'.');
        return Numbers.TryParse(plain[..(length + fraction.Length)], out value);
    }

    /// <summary>Copies a whole part's digits, if its separators stand where thousands (or Indian lakhs) do.</summary>
    private static bool TryUngroup(ReadOnlySpan<byte> whole, Span<byte> plain, ref int length)
    {
        ReadOnlySpan<byte> separator = [];
        while (whole.IndexOfAnyExceptInRange((byte)'0', (byte)'9') is >= 0 and var digits)
        {
            var found = SeparatorAt(whole[digits..]);
            var fits = separator.IsEmpty
                ? digits is >= 1 and <= 3 && whole[0] != '0'
                : found.SequenceEqual(separator) && (digits == 3 || (digits == 2 && found[0] == ','));
            if (found.IsEmpty || !fits)
            {
                return false;
            }

            separator = found;
            whole[..digits].CopyTo(plain[length..]);
            length += digits;
            whole = whole[(digits + found.Length)..];
        }

        whole.CopyTo(plain[length..]);
        length += whole.Length;
        return separator.IsEmpty || whole.Length == 3;
    }

    private static ReadOnlySpan<byte> SeparatorAt(ReadOnlySpan<byte> text) =>
        text[0] is (byte)',' or (byte)'.' or (byte)' ' or (byte)'\'' ? text[..1]
        : text.StartsWith("\u00a0"u8) ? text[..2]
        : text.StartsWith("\u202f"u8) || text.StartsWith("\u2009"u8) || text.StartsWith("\u2019"u8) ? text[..3]
        : [];
}
