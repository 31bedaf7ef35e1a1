using Ldof.Core;
using Ldof.Formats.Files;
using Ldof.Formats.Values;

namespace Ldof.Formats.Tables;

/// <summary>
/// Works out each column's decimal mark: from its own numbers, or else from those of the other columns.
/// </summary>
internal static class DecimalChoice
{
    public static void Assign(List<FieldSample> columns, byte delimiter, DecimalMark? given)
    {
        var own = columns.ConvertAll(column => given ?? MarkShownBy(column));
        var common = (own.Contains(DecimalMark.Point), own.Contains(DecimalMark.Comma)) switch
        {
            (true, false) => DecimalMark.Point,
            (false, true) => DecimalMark.Comma,

            // Semicolons are what spreadsheets write where the comma is decimal, and 1.234 may be a thousand.
            (false, false) when delimiter != ';' && !columns.Exists(HintsAtThousands) => DecimalMark.LikelyPoint,
            _ => DecimalMark.Unknown,
        };
        for (var i = 0; i < columns.Count; i++)
        {
            columns[i].Mark = own[i] ?? common;
        }
    }

    /// <summary>Throws if the column has a number that could be either of two.</summary>
    public static void Require(FieldSample column)
    {
        if (column.Mark is DecimalMark.Unknown or DecimalMark.LikelyPoint
            && column.Values.Find(value => IsAmbiguous(value, column.Mark)) is { } value)
        {
            throw new UndecidedException(Explain(column.Name, value, column.Mark)!);
        }
    }

    /// <summary>
    /// Why a cell that looks like a number is not one in its column; null if it does not look like one.
    /// </summary>
    public static string? Explain(string column, ReadOnlySpan<byte> cell, DecimalMark mark)
    {
        var start = $"{SafeText.Quote(column)} is {Utf8Text.Quote(cell)}";
        return LocalNumbers.MarkOf(cell) switch
        {
            null => null,
            DecimalMark.Unknown => $"{start}, an ambiguous number: its mark may be decimal or separate thousands. "
                + "Say which mark is decimal with --decimal point or --decimal comma.",
            _ => $"{start}, but the column is read with a decimal {(mark == DecimalMark.Comma ? "comma" : "point")}. "
                + "If that is wrong, set --decimal.",
        };
    }

    private static bool IsAmbiguous(byte[] value, DecimalMark mark) =>
        !LocalNumbers.TryParse(value, mark, out _) && LocalNumbers.MarkOf(value) == DecimalMark.Unknown;

    /// <summary>987 among 1.012 and 1.204: a program that dropped the zeros of 987.000 would drop others too.</summary>
    private static bool HintsAtThousands(FieldSample column) =>
        column.Values.Exists(value => value.Length == 3 && value.All(b => char.IsAsciiDigit((char)b)))
        && column.Values.Count(value => LocalNumbers.MarkOf(value) == DecimalMark.Unknown) >= 5;

    private static DecimalMark? MarkShownBy(FieldSample column)
    {
        const int Enough = 50;
        var (points, commas, others) = (0, 0, 0);
        foreach (var value in column.Values.TakeWhile(_ => points + commas < Enough))
        {
            var mark = LocalNumbers.MarkOf(value);
            points += mark == DecimalMark.Point ? 1 : 0;
            commas += mark == DecimalMark.Comma ? 1 : 0;
            others += mark is null && !LocalNumbers.TryParse(value, DecimalMark.Point, out _) ? 1 : 0;
        }

        // A column of text may hold the odd 1,2 or 2.0, which says nothing about the file's numbers.
        return points == commas || 2 * others > column.Values.Count ? null
            : points > commas ? DecimalMark.Point
            : DecimalMark.Comma;
    }
}
