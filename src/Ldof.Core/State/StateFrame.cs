using System.Buffers.Binary;
using System.IO.Hashing;

namespace Ldof.Core.State;

/// <summary>
/// The frame of every piece of saved state: "LDOF", a format version, the payload, and a checksum of the piece's key
/// and all that. The frame itself never changes, which is how a release tells newer state from damaged state.
/// </summary>
internal readonly record struct StateFrame(int Version, ReadOnlyMemory<byte> Payload)
{
    public const int ChecksumBytes = 8;

    private const int HeaderBytes = 6;

    private static ReadOnlySpan<byte> Magic => "LDOF"u8;

    public static byte[] Around(ReadOnlySpan<byte> key, ReadOnlySpan<byte> payload, int version)
    {
        var value = GC.AllocateUninitializedArray<byte>(HeaderBytes + payload.Length + ChecksumBytes);
        Magic.CopyTo(value);
        BinaryPrimitives.WriteUInt16LittleEndian(value.AsSpan(Magic.Length), (ushort)version);
        payload.CopyTo(value.AsSpan(HeaderBytes));
        BinaryPrimitives.WriteUInt64LittleEndian(value.AsSpan(^ChecksumBytes), Checksum(key, value));
        return value;
    }

    /// <summary>Null for a piece that is damaged.</summary>
    public static StateFrame? Open(ReadOnlySpan<byte> key, byte[] value) =>
        value.Length >= HeaderBytes + ChecksumBytes
        && value.AsSpan().StartsWith(Magic)
        && BinaryPrimitives.ReadUInt64LittleEndian(value.AsSpan(^ChecksumBytes)) == Checksum(key, value)
            ? new StateFrame(
                BinaryPrimitives.ReadUInt16LittleEndian(value.AsSpan(Magic.Length)),
                value.AsMemory(HeaderBytes..^ChecksumBytes))
            : null;

    private static ulong Checksum(ReadOnlySpan<byte> key, byte[] value) =>
        XxHash3.HashToUInt64(value.AsSpan(..^ChecksumBytes), seed: (long)XxHash3.HashToUInt64(key));
}
