using System.Text;
using Ldof.Core;
using Ldof.Core.Expressions;
using Ldof.Formats.Events;
using Ldof.Formats.Values;

namespace Ldof.Formats.Tables;

/// <summary>Reads one detector's events from the rows of a table.</summary>
/// <param name="columns">The column of each slot.</param>
internal sealed class TableDecoder(TableRow row, Table table, EventFields fields, int[] columns, TimeFormat timeFormat)
    : EventDecoder(fields, timeFormat)
{
    private readonly CellSplitter _cells = row.Cells;

    public override IRecordParser Parser => row;

    public override byte[] ToJson(ArraySegment<byte> record) => row.ToJson(record, table);

    protected override Rejection? CheckShape() => row.CheckShape(table);

    protected override Value ValueOf(int slot)
    {
        var cell = Text(slot);
        var column = table.Columns[columns[slot]];
        if (cell.IsEmpty)
        {
            return Value.Missing;
        }

        if (column.IsoDate(cell) is { } date)
        {
            return Words.AsValue(Encoding.ASCII.GetBytes(date));
        }

        // 007 is a code, though it has a value too.
        if (LocalNumbers.TryParse(cell, column.Mark, out var number))
        {
            var isCode = cell is [(byte)'0', >= (byte)'0' and <= (byte)'9', ..];
            return new Value(isCode ? ValueKind.Text : ValueKind.Number, number, cell);
        }

        return Words.Boolean(cell) is null
            ? new Value(Words.IsEmptyCell(cell) ? ValueKind.Blank : ValueKind.Text, text: cell)
            : Words.AsValue(cell);
    }

    protected override Rejection? ReadFeatures(FeatureLayout layout, Span<double> numbers)
    {
        for (var slot = 0; slot < numbers.Length; slot++)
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

    public override ReadOnlySpan<byte> Text(int slot) => _cells[columns[slot]];

    public override string DescribeMissing(int slot) =>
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
