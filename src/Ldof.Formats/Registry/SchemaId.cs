using System.Buffers.Binary;

namespace Ldof.Formats.Registry;

/// <summary>What a record knows its schema by: a number, or else a GUID.</summary>
/// <param name="Topic">A number is unique only within a context of the registry, and the topic tells which.</param>
internal readonly record struct SchemaId(int Number, string? Topic, Guid Guid = default)
{
    public const int NumberBytes = 5;

    private const int GuidBytes = 17;

    /// <summary>Takes a zero and a number, or a one and a GUID, off the front. Both are big-endian.</summary>
    public static SchemaId? Take(ref ArraySegment<byte> bytes, string? topic)
    {
        var span = bytes.AsSpan();
        if (span is [0, ..] and { Length: >= NumberBytes }
            && BinaryPrimitives.ReadInt32BigEndian(span[1..]) is > 0 and var number)
        {
            bytes = bytes[NumberBytes..];
            return new SchemaId(number, topic);
        }

        if (span is [1, ..] and { Length: >= GuidBytes })
        {
            bytes = bytes[GuidBytes..];
            return new SchemaId(Number: 0, Topic: null, new Guid(span[1..GuidBytes], bigEndian: true));
        }

        return null;
    }

    public override string ToString() => Number > 0 ? $"{Number}" : $"{Guid}";
}
