using Ldof.Formats.Values;

namespace Ldof.Formats.Events;

/// <summary>One Kafka record or one row of a file, not yet decoded. Its bytes never change.</summary>
/// <param name="Position">The Kafka offset, or the data row counted from 1.</param>
/// <param name="Value">Has no array for a Kafka tombstone.</param>
/// <param name="Key">The Kafka record's key.</param>
/// <param name="Timestamp">The Kafka record's timestamp, in Unix milliseconds.</param>
/// <param name="Line">The file's line on which the row starts.</param>
internal readonly record struct RawRecord(
    long Position, ArraySegment<byte> Value, byte[]? Key = null, long? Timestamp = null, long Line = 0)
{
    /// <summary>What its schema is looked up by. Null for a row of a file.</summary>
    public string? Topic { get; init; }

    /// <summary>Whether a schema id from a header has been put in front of the value.</summary>
    public bool HasHeaderFrame { get; init; }

    /// <summary>Which of its record's events it is, where a format has taken that apart.</summary>
    public int Element { get; init; }

    /// <summary>The Kafka record's headers; null for none, and where no detector names any.</summary>
    public IReadOnlyList<(string Name, byte[]? Value)>? Headers { get; init; }

    /// <summary>The timestamp in UTC ticks; null if it has none.</summary>
    public long? Time => Timestamp is >= 0 and { } ms ? EpochTime.ToTicks(ms, TimeSpan.TicksPerMillisecond) : null;

    public bool IsTombstone => Value.Array is null;
}
