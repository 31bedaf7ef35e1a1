using System.Globalization;

namespace Ldof.Core;

/// <summary>Where a record came from: a topic, partition and offset, or a file (no partition) and row.</summary>
internal readonly record struct RecordSource(string Name, int? Partition, long Position)
{
    public string Id => Partition is { } partition
        ? string.Create(CultureInfo.InvariantCulture, $"{Name}/{partition}/{Position}")
        : string.Create(CultureInfo.InvariantCulture, $"{Name}/{Position}");
}
