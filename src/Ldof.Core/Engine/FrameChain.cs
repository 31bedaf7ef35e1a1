using System.Buffers.Binary;
using Ldof.Core.State;

namespace Ldof.Core.Engine;

/// <summary>
/// Pages of state in a stream: each as a length and a <see cref="StateFrame"/>, and then an empty one. A frame's key is
/// the checksum of the one before, so none can be lost, moved or left over from an older save unnoticed.
/// </summary>
internal static class FrameChain
{
    /// <summary>Well above a page, and low enough that a damaged length costs little.</summary>
    private const int LargestFrame = 1 << 20;

    public static void Write(Stream stream, int format, IEnumerable<ReadOnlyMemory<byte>> pages)
    {
        Span<byte> length = stackalloc byte[sizeof(int)];
        byte[] key = [];
        foreach (var page in pages.Where(page => !page.IsEmpty).Append(default))
        {
            var frame = StateFrame.Around(key, page.Span, format);
            BinaryPrimitives.WriteInt32LittleEndian(length, frame.Length);
            stream.Write(length);
            stream.Write(frame);
            key = frame[^StateFrame.ChecksumBytes..];
        }
    }

    /// <summary>Reads nothing past the chain's end.</summary>
    /// <exception cref="CorruptStateException"/>
    /// <exception cref="NewerStateException"/>
    public static (int Format, List<ReadOnlyMemory<byte>> Pages) Read(Stream stream)
    {
        List<ReadOnlyMemory<byte>> pages = [];
        byte[] key = [];
        while (true)
        {
            var length = BinaryPrimitives.ReadInt32LittleEndian(Next(stream, sizeof(int)));
            StateReader.Require(length is > 0 and <= LargestFrame, "it has other bytes than a detector writes");
            var bytes = Next(stream, length);
            var (format, page) = StateFrame.Open(key, bytes) ?? throw new CorruptStateException("a checksum is wrong");
            if (format > Checkpoint.Format)
            {
                throw new NewerStateException($"format version {format}");
            }

            if (page.IsEmpty)
            {
                return (format, pages);
            }

            pages.Add(page);
            key = bytes[^StateFrame.ChecksumBytes..];
        }
    }

    private static byte[] Next(Stream stream, int count)
    {
        var bytes = new byte[count];
        StateReader.Require(stream.ReadAtLeast(bytes, count, throwOnEndOfStream: false) == count, "it ends too soon");
        return bytes;
    }
}
