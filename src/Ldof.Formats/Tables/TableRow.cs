using Ldof.Core;
using Ldof.Formats.Events;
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
}
