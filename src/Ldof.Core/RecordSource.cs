using System.Globalization;

namespace Ldof.Core;

/// <summary>Where a record came from: a topic, partition and offset, or a file (no partition) and row.</summary>
internal readonly record struct RecordSource(string Name, int? Partition, long Position)
{
    /// <summary>In place of a partition's number, for a topic whose partitions are read as one.</summary>
    public const int AllPartitions = -1;

    private const int PartitionBits = 16;

    public string Id => Partition is { } partition
        ? string.Create(CultureInfo.InvariantCulture, $"{Name}/{partition}/{Position}")
        : string.Create(CultureInfo.InvariantCulture, $"{Name}/{Position}");

    /// <summary>The position of a record in a merged topic. It tells records apart, but not their order.</summary>
    public static long Merged(int partition, long offset) => (offset << PartitionBits) | (uint)partition;

    public static RecordSource At(string name, int? partition, long position) => partition == AllPartitions
        ? new(name, (int)(position & ((1 << PartitionBits) - 1)), position >> PartitionBits)
        : new(name, partition, position);
}
