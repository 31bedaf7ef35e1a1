using System.Globalization;
using System.Text;

namespace Ldof.Host.Output;

/// <summary>Text against the columns of a terminal.</summary>
internal static class Wrapping
{
    /// <summary>Breaks at a space where there is one.</summary>
    public static List<string> Wrap(string text, int width)
    {
        List<string> lines = [];
        while (WidthOf(text) > width)
        {
            var used = 0;
            var end = text.EnumerateRunes().TakeWhile(rune => (used += WidthOf(rune)) <= width)
                .Sum(rune => rune.Utf16SequenceLength);
            var space = text.LastIndexOf(' ', end);
            lines.Add(text[..(space > 0 ? space : end)]);
            text = text[(space > 0 ? space + 1 : end)..];
        }

        return [.. lines, text];
    }

    public static int WidthOf(string text) => text.EnumerateRunes().Sum(WidthOf);

    /// <summary>East Asian scripts and emoji take two columns of a terminal, and accents none.</summary>
    private static int WidthOf(Rune rune) => rune.Value switch
    {
        (>= 0x1100 and <= 0x115F) or (>= 0x2E80 and <= 0xA4CF) or (>= 0xAC00 and <= 0xD7A3)
            or (>= 0xF900 and <= 0xFAFF) or (>= 0xFF00 and <= 0xFF60) or (>= 0x1F300 and <= 0x3FFFD) => 2,
        _ => Rune.GetUnicodeCategory(rune) is UnicodeCategory.NonSpacingMark or UnicodeCategory.Format ? 0 : 1,
    };
}
