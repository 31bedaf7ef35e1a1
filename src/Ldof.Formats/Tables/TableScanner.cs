using System.Buffers;
using Ldof.Formats.Files;
using Ldof.Formats.Values;

namespace Ldof.Formats.Tables;

/// <summary>Finds the rows of a table, where a quoted cell may hold line ends.</summary>
/// <param name="header">The header's line, to be passed over where joined files repeat it; null while unknown.</param>
/// <param name="width">The table's columns; 0 while unknown.</param>
internal sealed class TableScanner(byte delimiter, byte[]? header = null, int width = 0) : RowScanner
{
    /// <summary>A cell that runs on for longer is taken for a stray quote, which must not swallow the file.</summary>
    private const int MostLines = 100;

    private const int NeedsMore = -1;

    private static readonly SearchValues<byte> Rule = SearchValues.Create("-=+|: "u8);

    private readonly byte _delimiter = CellSplitter.ByteOf(delimiter);
    private readonly byte[] _filler = [delimiter, .. " \t\"\u001a"u8];
    private readonly CellSplitter _cells = new(delimiter);

    public override RowCut Cut(ReadOnlySpan<byte> text, bool isAll)
    {
        var first = text.IndexOfAny((byte)'\n', (byte)'\r', (byte)'"');
        if (first < 0 || text[first] != '"')
        {
            return CutAt(text, first, isAll, lines: 1);
        }

        var end = FindEndPastQuotes(text, isAll);
        return end is { } at
            ? CutAt(text, at, isAll, lines: 1 + (at < 0 ? 0 : CountLines(text[..at])))
            : base.Cut(text, isAll);
    }

    protected override bool IsRow(ReadOnlySpan<byte> row)
    {
        if (row.IsEmpty || (!char.IsAsciiDigit((char)row[^1]) && IsBlank(row)))
        {
            return false;
        }

        return width == 0
            || !((row[0] == '#' && IsComment(row)) || row.StartsWith("```"u8)
                || row[TextInput.MarkLength(row)..].SequenceEqual(header));
    }

    /// <summary>Nothing but delimiters, or the rule that psql and Markdown draw under a header.</summary>
    private bool IsBlank(ReadOnlySpan<byte> row) => !row.ContainsAnyExcept(_filler)
        || (!row.ContainsAnyExcept(Rule) && (row.IndexOf("---"u8) >= 0 || row.IndexOf("==="u8) >= 0));

    /// <summary>A row may start with # too, as in #N/A or the key #12, but then it has the table's shape.</summary>
    private bool IsComment(ReadOnlySpan<byte> row)
    {
        _cells.Split(row.ToArray());
        var isSpreadsheetError = row is [_, >= (byte)'A' and <= (byte)'Z', .., (byte)'!' or (byte)'?'];
        return row is [_] or [_, (byte)' ' or (byte)'#', ..] || _cells.Count < width || row.StartsWith("#types\t"u8)
            || (width == 1 && !isSpreadsheetError && !Words.IsMissing(row));
    }

    /// <returns>The row's end, or <see cref="NeedsMore"/>, or null when its quotes make no sense.</returns>
    private int? FindEndPastQuotes(ReadOnlySpan<byte> text, bool isAll)
    {
        var at = 0;
        var lines = 0;
        while (text[at..].IndexOfAny((byte)'\n', (byte)'\r', (byte)'"') is >= 0 and var offset)
        {
            at += offset;
            if (text[at] != '"')
            {
                return at;
            }

            if (StartsCell(text[..at]))
            {
                var closing = CellSplitter.FindClosingQuote(text, at);
                var inside = closing < 0 ? text[at..] : text[at..closing];
                var inner = inside.ContainsAny((byte)'\n', (byte)'\r') ? CountLines(inside) : 0;
                var isStray = closing < 0 ? isAll : inner > 0 && !EndsCell(text[(closing + 1)..]);
                if (isStray || (lines += inner) > MostLines)
                {
                    return null;
                }

                if (closing < 0)
                {
                    return NeedsMore;
                }

                at = closing;
            }

            at++;
        }

        return NeedsMore;
    }

    private bool StartsCell(ReadOnlySpan<byte> before) =>
        before.EndsWith(_delimiter)
            || before.TrimEnd((byte)' ') is var text && (text.IsEmpty || text[^1] == _delimiter);

    private bool EndsCell(ReadOnlySpan<byte> after) =>
        after.IsEmpty || after[0] == _delimiter || after[0] is (byte)'\r' or (byte)'\n' or (byte)' ';
}
