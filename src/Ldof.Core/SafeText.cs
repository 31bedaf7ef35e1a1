using System.Text;

namespace Ldof.Core;

/// <summary>Keeps users' text from acting on whatever shows it.</summary>
internal static class SafeText
{
    private const int LongestQuote = 60;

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
            safe.Append(IsControl(c) ? $"\\u{(int)c:x4}" : c.ToString());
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
    public static string QuoteStart(string text) =>
        $"'{ForTerminal(text.Length <= LongestQuote ? text : $"{text[..CutAt(text, LongestQuote)]}...")}'";

    /// <summary>The same for a name. Long paths share their start, so it loses its middle.</summary>
    public static string Quote(string text) => Quote(text, LongestQuote);

    /// <summary>The first few of many names, for a message, each at a length that tells it from the others.</summary>
    public static string List(IReadOnlyCollection<string> names)
    {
        const int Most = 12;
        const int LongestName = 480;
        List<string> first = [.. names.Take(Most)];
        var longest = LongestQuote;
        while (longest < LongestName
            && first.DistinctBy(name => Quote(name, longest)).Count() < first.Distinct().Count())
        {
            longest += LongestQuote / 3;
        }

        var shown = string.Join(", ", first.Select(name => Quote(name, longest)));
        return names.Count > Most ? $"{shown} and {names.Count - Most} more" : shown;
    }

    private static string Quote(string text, int longest)
    {
        var kept = text.Length <= longest
            ? text
            : $"{text[..CutAt(text, longest / 4)]}...{text[CutAt(text, text.Length - (3 * longest / 4))..]}";
        return $"'{ForTerminal(kept)}'";
    }

    /// <summary>A place to cut at, which is not inside a surrogate pair.</summary>
    private static int CutAt(string text, int at) => char.IsLowSurrogate(text[at]) ? at - 1 : at;

    private static bool IsControl(char c) =>
        char.IsControl(c) || c is (>= '\u2028' and <= '\u202e') or (>= '\u2066' and <= '\u2069');
}
