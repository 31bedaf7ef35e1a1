using Confluent.Kafka;
using Ldof.Kafka.Merging;

namespace Ldof.Kafka.State;

/// <summary>Where one owner of one partition saves. Both calls try until they succeed or the ownership ends.</summary>
internal interface IStateStore
{
    /// <summary>Null unless the partition stands for a merged topic.</summary>
    MergedOffsets? Merged => null;

    InputIdentity? Input => null;

    /// <summary>The record's offset in the state topic.</summary>
    Task<long> WriteAsync(Message<byte[]?, byte[]?> record);

    /// <summary>
    /// Succeeds only for the partition's present owner, so it also proves that no other has taken over.
    /// </summary>
    /// <param name="giveUp">Cancels this commit alone.</param>
    Task CommitAsync(long offset, CancellationToken giveUp);
}
