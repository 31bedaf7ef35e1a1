using System.Runtime.CompilerServices;
using Ldof.Core;
using Ldof.Core.Numerics;

namespace Ldof.Formats.Registry.Protobuf;

internal enum WireType
{
    Varint,
    Fixed64,
    Sized,
    StartGroup,
    EndGroup,
    Fixed32,
}

/// <summary>Protobuf's binary encoding, as far as it can be read without a schema.</summary>
internal static class ProtoWire
{
    [MethodImpl(Hot.Inline)]
    public static (int Number, WireType Wire) Tag(ref ByteReader bytes)
    {
        var tag = bytes.Varint();
        return tag is >= 8 and <= uint.MaxValue
            ? ((int)(tag >> 3), (WireType)(tag & 7))
            : throw new InvalidDataException("a field has no valid number");
    }

    /// <summary>The bytes of the value that follows a tag, without a length before them or a group's end.</summary>
    public static ReadOnlySpan<byte> Value(scoped ref ByteReader bytes, int number, WireType wire, int depth = 0)
    {
        var start = bytes;
        switch (wire)
        {
            case WireType.Varint:
                bytes.Varint();
                return start.Take(start.Remaining - bytes.Remaining);
            case WireType.Fixed64:
                return bytes.Take(sizeof(long));
            case WireType.Fixed32:
                return bytes.Take(sizeof(int));
            case WireType.Sized:
                return bytes.Take((long)bytes.Varint());
            case WireType.StartGroup when depth < Limits.Nesting:
                var length = 0;
                while (Tag(ref bytes) is var inner && inner != (number, WireType.EndGroup))
                {
                    Value(ref bytes, inner.Number, inner.Wire, depth + 1);
                    length = start.Remaining - bytes.Remaining;
                }

                return start.Take(length);
            case WireType.StartGroup:
                throw new InvalidDataException($"its groups are nested more than {Limits.Nesting} levels deep");
            default:
                throw new InvalidDataException($"field {number} has no valid wire type");
        }
    }
}
