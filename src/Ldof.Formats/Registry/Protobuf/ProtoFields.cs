using System.Buffers.Binary;

namespace Ldof.Formats.Registry.Protobuf;

/// <summary>Goes through the fields of a message whose schema the caller knows.</summary>
/// <param name="only">The number of the one field to stop at; 0 for all.</param>
internal ref struct ProtoFields(ReadOnlySpan<byte> message, int only = 0)
{
    private ByteReader _bytes = new(message);

    public int Number { get; private set; }

    public WireType Wire { get; private set; }

    public ReadOnlySpan<byte> Current { get; private set; }

    public readonly ulong Bits => BitsOf(Current, Wire);

    public readonly double Real => BitConverter.UInt64BitsToDouble(Bits);

    /// <summary>A field's bytes; none if it is absent.</summary>
    public static ReadOnlySpan<byte> Last(ReadOnlySpan<byte> message, int number)
    {
        ReadOnlySpan<byte> last = [];
        foreach (var value in new ProtoFields(message, number))
        {
            last = value;
        }

        return last;
    }

    public static ulong BitsOf(ReadOnlySpan<byte> message, int number)
    {
        var field = new ProtoFields(message, number);
        return field.MoveNext() ? field.Bits : 0;
    }

    /// <summary>The values of a repeated field, packed or not.</summary>
    public static List<ulong> Numbers(ReadOnlySpan<byte> message, int number, WireType wire)
    {
        List<ulong> numbers = [];
        foreach (var run in new ProtoFields(message, number))
        {
            for (var bytes = new ByteReader(run); !bytes.IsAtEnd;)
            {
                numbers.Add(BitsOf(ProtoWire.Value(ref bytes, number, wire), wire));
            }
        }

        return numbers;
    }

    public readonly ProtoFields GetEnumerator() => this;

    public bool MoveNext()
    {
        while (!_bytes.IsAtEnd)
        {
            (Number, Wire) = ProtoWire.Tag(ref _bytes);
            Current = Wire == WireType.Sized
                ? _bytes.Take((long)_bytes.Varint())
                : ProtoWire.Value(ref _bytes, Number, Wire);
            if (only == 0 || Number == only)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>0 for what is no number, and for no bytes.</summary>
    public static ulong BitsOf(ReadOnlySpan<byte> value, WireType wire) => wire switch
    {
        _ when value.IsEmpty => 0,
        WireType.Varint => new ByteReader(value).Varint(),
        WireType.Fixed64 => BinaryPrimitives.ReadUInt64LittleEndian(value),
        WireType.Fixed32 => BinaryPrimitives.ReadUInt32LittleEndian(value),
        _ => 0,
    };
}
