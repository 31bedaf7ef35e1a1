using System.Runtime.CompilerServices;
using System.Text;
using System.Text.Unicode;
using Ldof.Core;

namespace Ldof.Formats.Values;

/// <summary>Text that should be UTF-8, and may not be.</summary>
internal static class Utf8Text
{
    public static ReadOnlySpan<byte> ByteOrderMark => "\ufeff"u8;

    /// <summary>Windows-1252, which gives every byte a character of its own.</summary>
    public static Encoding Western => CodePagesEncodingProvider.Instance.GetEncoding(1252)!;

    /// <summary>A Windows file can be plain ASCII for a long way, so a late stray byte is read as Western.</summary>
    public static string Decode(ReadOnlySpan<byte> text)
    {
        if (Utf8.IsValid(text))
        {
            return Encoding.UTF8.GetString(text);
        }

        var (chars, length, western) = (new char[text.Length], 0, Western);
        while (!text.IsEmpty)
        {
            Utf8.ToUtf16(text, chars.AsSpan(length), out var read, out var written, replaceInvalidSequences: false);
            var stray = text[read..Math.Min(read + 1, text.Length)];
            length += written + western.GetChars(stray, chars.AsSpan(length + written));
            text = text[(read + stray.Length)..];
        }

        return new string(chars, 0, length);
    }

    public static string Quote(ReadOnlySpan<byte> text) =>
        SafeText.QuoteStart(Encoding.UTF8.GetString(text[..Math.Min(text.Length, 256)]));

    /// <summary>The text up to the first of these bytes, or all of it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ReadOnlySpan<byte> Before(ReadOnlySpan<byte> text, scoped ReadOnlySpan<byte> ends) =>
        text.IndexOfAny(ends) is >= 0 and var end ? text[..end] : text;

    /// <summary>Drops the white space around a value, no-break spaces included.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ReadOnlySpan<byte> Trim(ReadOnlySpan<byte> text) =>
        text is [> 0x20 and < 0x80, .., > 0x20 and < 0x80] ? text : TrimEnds(text);

    private static ReadOnlySpan<byte> TrimEnds(ReadOnlySpan<byte> text)
    {
        while (true)
        {
            switch (text)
            {
                case [(byte)' ' or (byte)'\t' or (byte)'\r' or (byte)'\n', ..]:
                    text = text[1..];
                    break;
                case [.., (byte)' ' or (byte)'\t' or (byte)'\r' or (byte)'\n']:
                    text = text[..^1];
                    break;
                case [0xC2, 0xA0, ..]:
                    text = text[2..];
                    break;
                case [.., 0xC2, 0xA0]:
                    text = text[..^2];
                    break;
                default:
                    return text;
            }
        }
    }
}
