using System.Buffers.Binary;
using Ldof.Core.State;

namespace Ldof.Kafka.State;

/// <summary>A checkpoint's bytes, cut to fit into records. Each piece starts with the checkpoint's number.</summary>
internal static class Chunks
{
    /// <summary>Far below any broker's limit, and large enough for the frame not to matter.</summary>
    public const int DefaultBytes = 60_000;

    /// <summary>Each payload is valid until the next is asked for.</summary>
    public static IEnumerable<ReadOnlyMemory<byte>> Cut(Checkpoint checkpoint, int size)
    {
        var buffer = new byte[size];
        BinaryPrimitives.WriteInt64LittleEndian(buffer, checkpoint.Number);
        var used = sizeof(long);
        foreach (var page in checkpoint.Pages)
        {
            for (var rest = page; !rest.IsEmpty;)
            {
                var piece = Math.Min(rest.Length, size - used);
                rest[..piece].CopyTo(buffer.AsMemory(used));
                rest = rest[piece..];
                used += piece;
                if (used == size)
                {
                    yield return buffer;
                    used = sizeof(long);
                }
            }
        }

        if (used > sizeof(long))
        {
            yield return buffer.AsMemory(0, used);
        }
    }

    /// <exception cref="CorruptStateException"/>
    public static (long Checkpoint, ReadOnlyMemory<byte> Bytes) Open(ReadOnlyMemory<byte> payload)
    {
        var readable = BinaryPrimitives.TryReadInt64LittleEndian(payload.Span, out var checkpoint);
        StateReader.Require(readable && checkpoint is > 0 and < long.MaxValue / 2, "a chunk has no checkpoint number");
        return (checkpoint, payload[sizeof(long)..]);
    }
}
