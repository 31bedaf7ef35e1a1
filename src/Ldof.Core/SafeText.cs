using System.Globalization;
using System.Text;

namespace Ldof.Core;

/// <summary>Keeps users' text from acting on whatever shows it.</summary>
internal static class SafeText
{
    /// <summary>Spells out, as <c>\u001b</c>, what could move the cursor, break the line or reorder it.</summary>
    public static string ForTerminal(string text)
    {
        if (!text.AsSpan().ContainsAnyExceptInRange(' ', '~'))
        {
            return text;
        }

        var safe = new StringBuilder(text.Length);
        foreach (var c in text)
        {
            _ = IsActive(c) ? safe.Append(CultureInfo.InvariantCulture, $"\\u{(int)c:x4}") : safe.Append(c);
        }

        return safe.ToString();
    }

    /// <summary>Text that no spreadsheet takes for a formula. The caller still quotes it as CSV.</summary>
    public static string ForSpreadsheet(string text)
    {
        var safe = ForTerminal(text);
        return safe.AsSpan().TrimStart() is ['=' or '+' or '-' or '@' or '＝' or '＋' or '－' or '＠', ..]
            ? "'" + safe
            : safe;
    }

    /// <summary>A value as a message shows it: short, harmless and in quotes.</summary>
    public static string Quote(string text)
    {
        const int Longest = 60;
        var kept = text.Length <= Longest
            ? text
            : text[..(char.IsLowSurrogate(text[Longest]) ? Longest - 1 : Longest)] + "...";
        return $"'{ForTerminal(kept)}'";
    }

    /// <summary>The first few of many names, for a message.</summary>
    public static string List(IReadOnlyCollection<string> names)
    {
        const int Most = 12;
        var shown = string.Join(", ", names.Take(Most).Select(Quote));
        return names.Count > Most ? $"{shown} and {names.Count - Most} more" : shown;
    }

    private static bool IsActive(char c) =>
        char.IsControl(c) || c is (>= '\u2028' and <= '\u202e') or (>= '\u2066' and <= '\u2069');
}
