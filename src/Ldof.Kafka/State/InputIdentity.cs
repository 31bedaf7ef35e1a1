using System.IO.Hashing;
using Ldof.Formats.Events;
using Ldof.Formats.Registry;

namespace Ldof.Kafka.State;

/// <summary>One record of the input, by which a later owner can tell the same log from a new one.</summary>
internal sealed record InputSample(int Partition, long Offset, ulong Hash)
{
    public static InputSample Of(int partition, long offset, in RawRecord record) =>
        new(partition, offset, XxHash3.HashToUInt64(HeaderFrame.Unwrap(record).Value, seed: record.Timestamp ?? 0));
}

/// <summary>Tells the input topic that a state was made from apart from a later one of that name.</summary>
/// <param name="TopicId">Null where the broker has none.</param>
internal sealed record InputIdentity(string? TopicId, InputSample? Sample)
{
    /// <param name="topicId">The present one.</param>
    /// <param name="hasOffset">Whether the group has one. A deleted topic takes its offsets with it.</param>
    /// <param name="read">Samples the same place again; null if it holds no record.</param>
    public bool IsGone(string? topicId, bool hasOffset, Func<InputSample, InputSample?> read)
    {
        if (topicId is not null && topicId == TopicId && hasOffset)
        {
            return false;
        }

        // With the same records and the group's offset, a topic with a new id is a mirror of the old one.
        var hasNewId = topicId is not null && TopicId is not null && topicId != TopicId;
        return Sample is not null && read(Sample) is { } found ? found != Sample || (hasNewId && !hasOffset) : hasNewId;
    }
}
