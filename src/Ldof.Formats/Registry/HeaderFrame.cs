using Ldof.Formats.Events;

namespace Ldof.Formats.Registry;

/// <summary>
/// Puts a schema id that came in a Kafka header in front of the value. Saved state keeps only a record's bytes, and an
/// alert may show them after a restore, so they must say for themselves how they are read.
/// </summary>
internal static class HeaderFrame
{
    public const string HeaderName = "__value_schema_id";

    /// <summary>
    /// The registry's own frame with an id that it never gives. The header's length and bytes follow.
    /// </summary>
    private static ReadOnlySpan<byte> Mark => [0, 0xFF, 0xFF, 0xFF, 0xFF];

    public static RawRecord Wrap(RawRecord record, byte[]? header)
    {
        if (header is null || record.IsTombstone)
        {
            return record;
        }

        var length = (byte)Math.Min(header.Length, byte.MaxValue);
        byte[] framed = [.. Mark, length, .. header.AsSpan(0, length), .. record.Value.AsSpan()];
        return record with { Value = framed, HasHeaderFrame = true };
    }

    /// <summary>A record's value and header as its producer sent them.</summary>
    public static (byte[] Value, byte[]? Header) Unwrap(RawRecord record)
    {
        var value = record.Value;
        var header = record.HasHeaderFrame ? Take(ref value) : null;
        return ([.. value.AsSpan()], header?.ToArray());
    }

    /// <summary>Takes the header off the front of the value; null if it has none.</summary>
    public static ArraySegment<byte>? Take(ref ArraySegment<byte> value)
    {
        var start = Mark.Length + 1;
        if (value.Count < start || !value.AsSpan().StartsWith(Mark) || value.Count < start + value[Mark.Length])
        {
            return null;
        }

        var header = value.Slice(start, value[Mark.Length]);
        value = value[(start + header.Count)..];
        return header;
    }
}
