using System.Runtime.InteropServices;

namespace Ldof.Formats.Registry.Protobuf;

/// <summary>Where a record has a value of a field.</summary>
/// <param name="Start">-1 for the default of a field, which any value in the record overrides.</param>
/// <param name="IsPacked">Whether the bytes are a run of numbers.</param>
internal readonly record struct FoundValue(ProtoField Field, int Start, int Length, bool IsPacked = false)
    : IComparable<FoundValue>
{
    public bool IsDefault => Start < 0;

    public int CompareTo(FoundValue other) =>
        Field.Slot == other.Field.Slot ? Start.CompareTo(other.Start) : Field.Slot.CompareTo(other.Field.Slot);
}

/// <summary>Some neighbours in <see cref="FoundValues"/>, from the first to just before the end.</summary>
internal readonly record struct ValueRange(int First, int End)
{
    public bool IsEmpty => First == End;

    public static ValueRange Only(int index) => new(index, index + 1);
}

/// <summary>
/// The values of the messages that are being written, innermost last. A record may give its fields in any order and any
/// number of times, so a message's values are all found and sorted before the first is written.
/// </summary>
internal sealed class FoundValues
{
    private const int MostKept = 1 << 16;

    private List<FoundValue> _values = [];
    private ArraySegment<byte> _record;

    public FoundValue this[int index] => _values[index];

    /// <returns>The whole record, as the value of a field.</returns>
    public ValueRange Start(ArraySegment<byte> record)
    {
        _record = record;
        _values = _values.Capacity > MostKept ? [] : _values;
        _values.Clear();
        _values.Add(new FoundValue(Field: null!, Start: 0, record.Count));
        return ValueRange.Only(0);
    }

    public ReadOnlySpan<byte> BytesAt(int index) =>
        _values[index] is { IsDefault: false } value ? _record.AsSpan(value.Start, value.Length) : [];

    /// <summary>Adds the values of one message. One that is given in several parts is all of them merged.</summary>
    public ValueRange Open(ProtoMessage message, ValueRange parts)
    {
        var first = _values.Count;
        foreach (var field in message.Defaulted)
        {
            _values.Add(new FoundValue(field, Start: -1, Length: 0));
        }

        for (var part = parts.First; part < parts.End; part++)
        {
            Scan(message, BytesAt(part));
        }

        CollectionsMarshal.AsSpan(_values)[first..].Sort();
        return new ValueRange(first, _values.Count);
    }

    public void Close(ValueRange message) => CollectionsMarshal.SetCount(_values, message.First);

    /// <summary>
    /// Takes the values of the next field off a message's. Of a oneof, the field that was set last counts.
    /// </summary>
    public ValueRange TakeField(ref ValueRange message)
    {
        var first = message.First;
        var end = first + 1;
        for (; end < message.End && _values[end].Field.Slot == _values[first].Field.Slot; end++)
        {
            if (_values[end].Field.Number != _values[first].Field.Number)
            {
                first = end;
            }
        }

        message = message with { First = end };
        return new ValueRange(first, end);
    }

    /// <summary>The last value of a field; no bytes if it has none.</summary>
    public ReadOnlySpan<byte> Bytes(ValueRange message, int number) =>
        LastOf(message, number) is { } index ? BytesAt(index) : [];

    public long Integer(ValueRange message, int number) =>
        LastOf(message, number) is { } index && !_values[index].IsPacked
            ? ProtoScalars.Integer(_values[index].Field, BytesAt(index))
            : 0;

    private int? LastOf(ValueRange message, int number)
    {
        var index = message.End - 1;
        while (index >= message.First && _values[index].Field.Number != number)
        {
            index--;
        }

        return index >= message.First ? index : null;
    }

    private void Scan(ProtoMessage message, ReadOnlySpan<byte> part)
    {
        var bytes = new ByteReader(part);
        while (!bytes.IsAtEnd)
        {
            var (number, wire) = ProtoWire.Tag(ref bytes);
            var start = bytes.Remaining;
            var value = ProtoWire.Value(ref bytes, number, wire);
            if (!message.Fields.TryGetValue(number, out var field))
            {
                continue;
            }

            var isPacked = field.IsRepeated && wire == WireType.Sized && field.Wire != WireType.Sized;
            if (wire != field.Wire && !isPacked && !(wire == WireType.StartGroup && field.Message is not null))
            {
                throw new InvalidDataException($"field {number} has another type");
            }

            // A group has its end after its value. Any other value ends where the reader now stands.
            _record.AsSpan().Overlaps(part, out var offset);
            var fromEnd = wire == WireType.StartGroup ? start : bytes.Remaining + value.Length;
            _values.Add(new FoundValue(field, offset + part.Length - fromEnd, value.Length, isPacked));
        }
    }
}
