using Ldof.Core.Keys;

namespace Ldof.Core.Batches;

/// <summary>A partition or a file as one detector reads it, from assignment to revocation.</summary>
/// <param name="number">Null for a file.</param>
/// <param name="opening">The state to start from. Each stage takes its own sections out of it.</param>
internal sealed class DetectorPartition(string name, int? number, PartitionState opening, Counters counters)
{
    public int? Number => number;

    public PartitionState Opening => opening;

    public Counters Counters => counters;

    /// <summary>Null in a process that is not ours to watch.</summary>
    public MemoryLimit? Memory { get; init; }

    public RecordSource SourceAt(long position) => RecordSource.At(name, number, position);
}

/// <summary>What every stage knows of a batch.</summary>
internal sealed record BatchContext(DetectorPartition Partition)
{
    /// <summary>The records only refill windows: their alerts were sent, and they were counted, before.</summary>
    public bool IsMuted { get; init; }

    /// <summary>Asks for a checkpoint after the last record.</summary>
    public bool WantsCheckpoint { get; init; }

    /// <summary>Someone will show where each value had to be, which takes some work.</summary>
    public bool WantsBands { get; init; }

    /// <summary>No batch of this partition follows, so each stage lets go of its state.</summary>
    public bool IsLast { get; init; }

    /// <summary>On an empty batch of a partition that is read to its end: the time since its last record.</summary>
    public TimeSpan? IdleFor { get; init; }

    /// <summary>For an empty batch, the position that the next record will have.</summary>
    public long Position { get; init; }

    public Counters Counters => IsMuted ? Counters.Discarded : Partition.Counters;
}
