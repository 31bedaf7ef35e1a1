using Ldof.Core;
using Ldof.Formats.Json;

namespace Ldof.Formats.Tables;

/// <summary>A row as the object that <c>ldof feed</c> would send, for paths that go into a cell's JSON.</summary>
internal sealed class TableRowAsJson(Table table, PathTree paths) : JsonRecord(paths)
{
    private readonly TableRow _row = new(table.Delimiter);

    public override Rejection? Parse(ArraySegment<byte> record) =>
        _row.Parse(record) ?? _row.CheckShape(table) ?? base.Parse(table.ToJson(_row.Cells));

    public override byte[] ToJson(ArraySegment<byte> record) => _row.ToJson(record, table);
}
