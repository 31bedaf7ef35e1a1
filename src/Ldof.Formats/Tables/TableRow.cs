using Ldof.Core;
using Ldof.Formats.Events;
using Ldof.Formats.Json;
using Ldof.Formats.Values;

namespace Ldof.Formats.Tables;

/// <summary>The row that was parsed last, in cells.</summary>
internal sealed class TableRow(byte delimiter) : IRecordParser
{
    public ArraySegment<byte> Text { get; private set; }

    public CellSplitter Cells { get; } = new(delimiter);

    public Rejection? Parse(ArraySegment<byte> record)
    {
        Text = record;
        return Cells.Split(record)
            ? null
            : Rejections.Malformed($"The row has a quote that is never closed: {Utf8Text.Quote(record)}.");
    }

    /// <summary>Why the row is no event of this table.</summary>
    public Rejection? CheckShape(Table table)
    {
        // Scored, the sums under a spreadsheet's columns would be its greatest outlier.
        if (Text[0] is >= (byte)'A' or (byte)'"' && !table.Columns[0].IsKey && Words.IsSummary(Cells[0]))
        {
            return Rejections.Malformed($"The row sums up the others, and is no event: {Utf8Text.Quote(Text)}.");
        }

        var fits = Cells.Count >= table.FewestCells;
        for (var extra = table.Columns.Length; fits && extra < Cells.Count; extra++)
        {
            fits = Cells[extra].IsEmpty;
        }

        return fits ? null : Rejections.Malformed(
            $"The table has {table.Columns.Length} columns, this row {Cells.Count}: {Utf8Text.Quote(Text)}.");
    }

    public byte[] ToJson(ArraySegment<byte> record, Table table) =>
        record.Count <= Limits.RecordBytes && (Parse(record) ?? CheckShape(table)) is null
            ? table.ToJson(Cells)
            : JsonText.AsString(record);
}
