using Ldof.Core;
using Ldof.Core.Streaming;
using Ldof.Formats.Events;
using Ldof.Formats.Json;
using Ldof.Formats.Values;

namespace Ldof.Formats.Tables;

/// <summary>Reads one detector's events from the rows of a table.</summary>
/// <param name="columns">The column of each slot.</param>
internal sealed class TableDecoder(TableRow row, Table table, EventFields fields, int[] columns, TimeFormat timeFormat)
    : EventDecoder(fields, timeFormat)
{
    private readonly CellSplitter _cells = row.Cells;

    public override IRecordParser Parser => row;

    public override byte[] ToJson(ArraySegment<byte> record) =>
        record.Count <= Limits.RecordBytes && (row.Parse(record) ?? CheckShape()) is null
            ? table.ToJson(_cells)
            : JsonText.AsString(record);

    protected override Rejection? CheckShape()
    {
        var record = row.Text;

        // Scored, the sums under a spreadsheet's columns would be its greatest outlier.
        if (record[0] is >= (byte)'A' or (byte)'"' && !table.Columns[0].IsKey && Words.IsSummary(_cells[0]))
        {
            return Rejections.Malformed($"The row sums up the others, and is no event: {Utf8Text.Quote(record)}.");
        }

        var fits = _cells.Count >= table.FewestCells;
        for (var extra = table.Columns.Length; fits && extra < _cells.Count; extra++)
        {
            fits = _cells[extra].IsEmpty;
        }

        return fits ? null : Rejections.Malformed(
            $"The table has {table.Columns.Length} columns, this row {_cells.Count}: {Utf8Text.Quote(record)}.");
    }

    protected override Rejection? ReadFeatures(Observations into, out FeatureLayout? layout)
    {
        layout = Fields.Layout;
        var numbers = into.Reserve(layout.Count);
        for (var slot = 0; slot < layout.Count; slot++)
        {
            var column = columns[slot];
            if (!LocalNumbers.TryParse(_cells[column], table.Columns[column].Mark, out numbers[slot])
                && ReadWord(slot, out numbers[slot]) is { } rejection)
            {
                return rejection;
            }
        }

        return null;
    }

    protected override ReadOnlySpan<byte> Text(int slot) => _cells[columns[slot]];

    protected override string DescribeMissing(int slot) =>
        $"{SafeText.Quote(Fields.Names[slot])} is {(Text(slot).IsEmpty ? "empty" : Utf8Text.Quote(Text(slot)))}.";

    private Rejection? ReadWord(int slot, out double value)
    {
        var cell = Text(slot);
        if (Words.IsEmptyCell(cell))
        {
            return TryFill(out value) ? null : Rejections.Missing(DescribeMissing(slot));
        }

        var flag = Words.Boolean(cell);
        value = flag == true ? 1 : 0;
        return flag is not null ? null
            : DecimalChoice.Explain(Fields.Names[slot], cell, table.Columns[columns[slot]].Mark) is { } detail
                ? new Rejection(RejectReason.NotANumber, detail)
            : Rejections.NotANumber(Fields.Names[slot], cell);
    }
}
