using System.Buffers.Binary;
using System.Text;

namespace Ldof.Testing.Kafka.Proxy;

internal enum Api : short
{
    Produce = 0,
    Fetch = 1,
    ListOffsets = 2,
    Metadata = 3,
    OffsetCommit = 8,
    FindCoordinator = 10,
    JoinGroup = 11,
    Heartbeat = 12,
    SaslHandshake = 17,
    ApiVersions = 18,
    CreateTopics = 19,
    InitProducerId = 22,
    ConsumerGroupHeartbeat = 68,
}

/// <param name="Body">What follows the client's id.</param>
internal sealed record Request(Api Api, short Version, int Id, string Client, byte[] Body)
{
    public static Request Parse(byte[] frame)
    {
        var fields = new Fields(frame);
        return new((Api)fields.Int16(), fields.Int16(), fields.Int32(), fields.Text(), frame[fields.At..]);
    }
}

/// <summary>Reads the fields of a message in order, in the protocol's older, fixed-width form.</summary>
internal sealed class Fields(byte[] bytes, int at = 0)
{
    public int At { get; private set; } = at;

    public short Int16() => BinaryPrimitives.ReadInt16BigEndian(Take(2));

    public int Int32() => BinaryPrimitives.ReadInt32BigEndian(Take(4));

    public long Int64() => BinaryPrimitives.ReadInt64BigEndian(Take(8));

    public string Text() => Encoding.UTF8.GetString(Take(Int16()));

    /// <summary>A length of -1 stands for null.</summary>
    public byte[] Take(int count) => bytes[At..(At += Math.Max(0, count))];
}

/// <summary>Kafka's messages, each with its length before it.</summary>
internal static class Frames
{
    public static async Task<byte[]> ReadAsync(Stream stream)
    {
        var length = new byte[4];
        await stream.ReadExactlyAsync(length);
        var frame = new byte[BinaryPrimitives.ReadInt32BigEndian(length)];
        await stream.ReadExactlyAsync(frame);
        return frame;
    }

    public static async Task WriteAsync(Stream stream, byte[] frame) =>
        await stream.WriteAsync((byte[])[.. Number(frame.Length, 4), .. frame]);

    public static byte[] Number(long value, int bytes) =>
        [.. Enumerable.Range(1, bytes).Select(i => (byte)(value >> (8 * (bytes - i))))];

    public static byte[] Text(string text) => [.. Number(text.Length, 2), .. Encoding.ASCII.GetBytes(text)];

    /// <summary>Takes a call out of the body of an ApiVersions reply of version 0.</summary>
    public static byte[] Lacking(byte[] versions, Api api) =>
    [
        .. versions[..2], .. Number(new Fields(versions, 2).Int32() - 1, 4),
        .. versions[6..].Chunk(6).Where(call => new Fields(call).Int16() != (short)api).SelectMany(call => call),
    ];

    /// <summary>Adds a call to the body of an ApiVersions reply of version 0, in which the list comes last.</summary>
    public static byte[] Offering(byte[] versions, Api api, int version) =>
    [
        .. versions[..2], .. Number(new Fields(versions, 2).Int32() + 1, 4), .. versions[6..],
        .. Number((short)api, 2), .. Number(version, 2), .. Number(version, 2),
    ];
}
