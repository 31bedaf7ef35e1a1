using System.Buffers;
using System.Globalization;
using System.Text.Json;
using Ldof.Formats.Json;
using Ldof.Formats.Values;

namespace Ldof.Formats.Tables;

/// <param name="IsKey">Its cells are names, even where they look like numbers.</param>
/// <param name="Dates">The format of dates that could not be read without the rest of their column.</param>
internal sealed record Column(string Name, DecimalMark Mark, bool IsKey, TimeFormat? Dates)
{
    /// <summary>A cell of such dates in ISO 8601; null for any other.</summary>
    public string? IsoDate(ReadOnlySpan<byte> cell)
    {
        if (IsKey || Dates?.Parse(cell) is not { } ticks)
        {
            return null;
        }

        // A bare date stays one, as its time of day may be in another column.
        var format = cell.Length <= "dd/MM/yyyy".Length ? "yyyy-MM-dd" : "yyyy-MM-ddTHH:mm:ss.FFFFFFFZ";
        return new DateTime(ticks).ToString(format, CultureInfo.InvariantCulture);
    }
}

/// <param name="FewestCells">A shorter row is malformed.</param>
internal sealed record Table(byte Delimiter, int FewestCells, Column[] Columns)
{
    /// <summary>A row as an object from which the JSON decoder reads just what the table's decoder does.</summary>
    public byte[] ToJson(CellSplitter cells)
    {
        var json = new ArrayBufferWriter<byte>();
        using var writer = new Utf8JsonWriter(json, JsonText.WriterOptions);
        writer.WriteStartObject();
        for (var i = 0; i < Columns.Length; i++)
        {
            writer.WritePropertyName(Columns[i].Name);
            Write(writer, Columns[i], cells[i]);
        }

        writer.WriteEndObject();
        writer.Flush();
        return json.WrittenSpan.ToArray();
    }

    private static void Write(Utf8JsonWriter writer, Column column, ReadOnlySpan<byte> cell)
    {
        if (column.IsoDate(cell) is { } date)
        {
            writer.WriteStringValue(date);
        }
        else if (LocalNumbers.TryParse(cell, column.Mark, out var number))
        {
            WriteNumber(writer, column, cell, number);
        }
        else if (!column.IsKey && (cell.IsEmpty || (Words.IsEmptyCell(cell) && !Words.IsMissing(cell))))
        {
            writer.WriteNullValue();
        }
        else if (!column.IsKey && Numbers.TryParse(cell, out _))
        {
            // A stray 1.5 among decimal commas is rejected here. As a bare string it would pass for a number.
            writer.WriteStartArray();
            writer.WriteStringValue(cell);
            writer.WriteEndArray();
        }
        else
        {
            writer.WriteStringValue(Utf8Text.Decode(cell));
        }
    }

    /// <summary>
    /// Keeps the spelling where it can, since 007 may be a key and a long number a time in nanoseconds.
    /// </summary>
    private static void WriteNumber(Utf8JsonWriter writer, Column column, ReadOnlySpan<byte> cell, double number)
    {
        var isPlain = Numbers.TryParse(cell, out var plain) && plain == number;
        if (isPlain && Numbers.IsJson(cell))
        {
            writer.WriteRawValue(cell, skipInputValidation: true);
        }
        else if (column.IsKey || (isPlain && !cell.Contains((byte)'.')))
        {
            writer.WriteStringValue(Utf8Text.Decode(cell));
        }
        else
        {
            writer.WriteRawValue(number.ToString(CultureInfo.InvariantCulture), skipInputValidation: true);
        }
    }
}
