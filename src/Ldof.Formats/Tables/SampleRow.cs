using System.Text;
using Ldof.Formats.Events;
using Ldof.Formats.Values;

namespace Ldof.Formats.Tables;

internal enum CellKind { Empty, Gap, Text, Number, Time }

/// <summary>One of a table's first lines, split on trial to see what it looks like.</summary>
internal sealed class SampleRow
{
    public SampleRow(RawRecord record, CellSplitter splitter)
    {
        Record = record;

        // NumPy and many loggers write their header as a comment.
        IsComment = record.Value[0] == '#' && !record.Value.AsSpan().StartsWith("#N/A"u8);
        splitter.Split(IsComment ? record.Value[1..] : record.Value);
        Cells = splitter.ToArray();

        // Zeek and the W3C's log format put a word before the names.
        if (IsComment && Cells is [var word, _, ..]
            && Ascii.EqualsIgnoreCase(word.AsSpan().TrimEnd((byte)':'), "fields"u8))
        {
            (Cells, IsDeclaredHeader) = (Cells[1..], true);
        }

        Kinds = Array.ConvertAll(Cells, cell => KindOf(cell));
        UsedWidth = Array.FindLastIndex(Kinds, kind => kind != CellKind.Empty) + 1;
    }

    public RawRecord Record { get; }

    public bool IsComment { get; }

    public bool IsDeclaredHeader { get; }

    public byte[][] Cells { get; }

    public CellKind[] Kinds { get; }

    /// <summary>The number of cells up to the last one with anything in it.</summary>
    public int UsedWidth { get; }

    public int Count(CellKind kind) => Array.FindAll(Kinds, other => other == kind).Length;

    public CellKind KindAt(int column) => column >= 0 && column < Kinds.Length ? Kinds[column] : CellKind.Empty;

    private static CellKind KindOf(ReadOnlySpan<byte> cell) =>
        cell.IsEmpty ? CellKind.Empty
        : LocalNumbers.TryParse(cell, DecimalMark.Point, out _) ? CellKind.Number
        : LocalNumbers.TryParse(cell, DecimalMark.Comma, out _) ? CellKind.Number
        : Words.IsEmptyCell(cell) ? CellKind.Gap
        : LooksLikeTime(cell) ? CellKind.Time
        : CellKind.Text;

    /// <summary>The look is enough here, and much quicker to check than every spelling.</summary>
    private static bool LooksLikeTime(ReadOnlySpan<byte> cell) =>
        cell is [>= (byte)'0' and <= (byte)'9', .., (>= (byte)'0' and <= (byte)'9') or (byte)'Z' or (byte)'M']
        && !cell.ContainsAny(",;\t|"u8)
        && (cell.Contains((byte)':')
            || cell.Count((byte)'-') > 1 || cell.Count((byte)'/') > 1 || cell.Count((byte)'.') > 1);
}
