using System.Text;
using Ldof.Core.Expressions;

namespace Ldof.Formats.Values;

/// <summary>The words that stand where a number would.</summary>
internal static class Words
{
    private static readonly string[] Gaps = ["NA", "N/A", "#N/A", "<NA>", "null", "None", "\\N", "-", "?", "."];
    private static readonly string[] NotFinite = ["NaN", "Inf", "Infinity"];
    private static readonly string[] Sums = ["Total", "Totals", "Grand Total", "Subtotal", "Sum", "Summe", "Average"];
    private static readonly string[] Anomalies = ["yes", "anomaly", "outlier"];
    private static readonly string[] Normals = ["no", "normal", "inlier"];

    /// <summary>Whether the text marks a missing value, as R, pandas, Excel and databases write one.</summary>
    public static bool IsMissing(ReadOnlySpan<byte> text) => text.IsEmpty || IsAny(text, Gaps);

    /// <summary>In a table NaN marks a gap too: NumPy and MATLAB have no other mark.</summary>
    public static bool IsEmptyCell(ReadOnlySpan<byte> text) => IsMissing(text) || Ascii.EqualsIgnoreCase(text, "NaN"u8);

    public static bool IsNotFinite(ReadOnlySpan<byte> text) => IsAny(text.TrimStart("+-"u8), NotFinite);

    public static bool IsSummary(ReadOnlySpan<byte> text) => IsAny(text.TrimEnd((byte)':'), Sums);

    public static bool? Boolean(ReadOnlySpan<byte> text) =>
        Ascii.EqualsIgnoreCase(text, "true"u8) ? true : Ascii.EqualsIgnoreCase(text, "false"u8) ? false : null;

    /// <summary>Text as an expression sees it, with the number that it may spell.</summary>
    public static Value AsValue(ReadOnlySpan<byte> text)
    {
        const int LongestWord = 5;
        var trimmed = Utf8Text.Trim(text);
        var mayBeNumber = trimmed is [>= (byte)'+' and <= (byte)'9' and not (byte)'/', ..];
        if (mayBeNumber && Numbers.TryParse(trimmed, out var number))
        {
            return new Value(ValueKind.Text, number, text);
        }

        if (trimmed.Length > LongestWord)
        {
            return new Value(ValueKind.Text, text: text);
        }

        return Boolean(trimmed) is { } flag
            ? new Value(ValueKind.Text, flag ? 1 : 0, text)
            : new Value(IsMissing(trimmed) ? ValueKind.Blank : ValueKind.Text, text: text);
    }

    /// <summary>1 is an anomaly, and any other number is not.</summary>
    public static bool? Label(ReadOnlySpan<byte> text) =>
        Numbers.TryParse(text, out var number) || LocalNumbers.TryParse(text, DecimalMark.Comma, out number)
            ? number == 1
            : Boolean(text) ?? (IsAny(text, Anomalies) ? true : IsAny(text, Normals) ? false : null);

    private static bool IsAny(ReadOnlySpan<byte> text, string[] words)
    {
        foreach (var word in words)
        {
            if (Ascii.EqualsIgnoreCase(text, word))
            {
                return true;
            }
        }

        return false;
    }
}
