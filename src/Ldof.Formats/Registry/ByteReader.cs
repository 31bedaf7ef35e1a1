using System.Runtime.CompilerServices;
using Ldof.Core.Numerics;

namespace Ldof.Formats.Registry;

/// <summary>
/// Reads the numbers and byte strings of Avro and Protobuf. A length is checked against the bytes that are there before
/// it is believed.
/// </summary>
internal ref struct ByteReader(ReadOnlySpan<byte> bytes)
{
    private ReadOnlySpan<byte> _rest = bytes;

    public readonly bool IsAtEnd => _rest.IsEmpty;

    public readonly int Remaining => _rest.Length;

    [MethodImpl(Hot.Inline)]
    public ReadOnlySpan<byte> Take(long count)
    {
        if (count < 0 || count > _rest.Length)
        {
            ThrowTooShort();
        }

        var taken = _rest[..(int)count];
        _rest = _rest[(int)count..];
        return taken;
    }

    /// <summary>Avro's string or bytes.</summary>
    public ReadOnlySpan<byte> Sized() => Take(Long());

    /// <summary>In zigzag form, 0, -1, 1, -2 are written as 0, 1, 2, 3.</summary>
    public static long FromZigzag(ulong zigzag) => (long)(zigzag >> 1) ^ -(long)(zigzag & 1);

    public long Long() => FromZigzag(Varint());

    /// <summary>Seven bits a byte, lowest first.</summary>
    [MethodImpl(Hot.Inline)]
    public ulong Varint()
    {
        ulong number = 0;
        for (var shift = 0; shift < 64; shift += 7)
        {
            var b = Take(1)[0];
            number |= (ulong)(b & 0x7F) << shift;
            if (b < 0x80)
            {
                return number;
            }
        }

        throw new InvalidDataException("a number has too many bytes");
    }

    /// <summary>The branch of a union, the symbol of an enum, or a message of a Protobuf file.</summary>
    public int Index(int choices) => Long() is >= 0 and var index && index < choices
        ? (int)index
        : throw new InvalidDataException("it takes a choice that the schema does not offer");

    /// <summary>The items in the next block of an Avro array or map; 0 after the last.</summary>
    public long BlockCount()
    {
        var count = Long();
        if (count >= 0)
        {
            return count;
        }

        // A negative count is followed by the block's size in bytes, which only helps to skip it.
        Long();
        return count == long.MinValue ? long.MaxValue : -count;
    }

    /// <summary>Keeps the methods that are inlined small.</summary>
    private static void ThrowTooShort() => throw new InvalidDataException("it ends too soon");
}
