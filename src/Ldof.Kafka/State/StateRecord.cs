using System.Buffers.Binary;
using System.IO.Hashing;
using System.Text;
using Confluent.Kafka;
using Ldof.Core.State;

namespace Ldof.Kafka.State;

/// <summary>
/// The frame of every record in the state topic: "LDOF", a format version, the payload, and a checksum of the key and
/// all that. The frame itself never changes, which is how a release tells newer state from damaged state.
/// </summary>
internal readonly record struct StateRecord(int Version, ReadOnlyMemory<byte> Payload)
{
    public const int CurrentVersion = Checkpoint.Format;

    private const int HeaderBytes = 6;
    private const int ChecksumBytes = 8;

    private static ReadOnlySpan<byte> Magic => "LDOF"u8;

    public static Message<byte[]?, byte[]?> Frame(string key, ReadOnlySpan<byte> payload, int version = CurrentVersion)
    {
        var keyBytes = Encoding.UTF8.GetBytes(key);
        var value = GC.AllocateUninitializedArray<byte>(HeaderBytes + payload.Length + ChecksumBytes);
        Magic.CopyTo(value);
        BinaryPrimitives.WriteUInt16LittleEndian(value.AsSpan(Magic.Length), (ushort)version);
        payload.CopyTo(value.AsSpan(HeaderBytes));
        BinaryPrimitives.WriteUInt64LittleEndian(value.AsSpan(^ChecksumBytes), Checksum(keyBytes, value));
        return new() { Key = keyBytes, Value = value };
    }

    public static Message<byte[]?, byte[]?> Tombstone(string key) => new() { Key = Encoding.UTF8.GetBytes(key) };

    /// <summary>Null for a record that is damaged.</summary>
    public static StateRecord? Open(ReadOnlySpan<byte> key, byte[] value) =>
        value.Length >= HeaderBytes + ChecksumBytes
        && value.AsSpan().StartsWith(Magic)
        && BinaryPrimitives.ReadUInt64LittleEndian(value.AsSpan(^ChecksumBytes)) == Checksum(key, value)
            ? new StateRecord(
                BinaryPrimitives.ReadUInt16LittleEndian(value.AsSpan(Magic.Length)),
                value.AsMemory(HeaderBytes..^ChecksumBytes))
            : null;

    private static ulong Checksum(ReadOnlySpan<byte> key, byte[] value) =>
        XxHash3.HashToUInt64(value.AsSpan(..^ChecksumBytes), seed: (long)XxHash3.HashToUInt64(key));
}
