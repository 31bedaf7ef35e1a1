using System.Globalization;
using Confluent.Kafka;
using Ldof.Core;

namespace Ldof.Kafka.State;

/// <summary>
/// The keys of one detector's state records for one input partition. Each owner writes under an epoch of its own and
/// never writes a key twice, so neither compaction nor a former owner can replace a record that is in use.
/// </summary>
internal sealed class StateKeys(string group, TopicPartition input, string? detector = null, bool isMerged = false)
{
    /// <summary>Shared by all partitions of the input topic.</summary>
    public string TopicPrefix { get; } = $"{Uri.EscapeDataString(group)}/{input.Topic}/";

    public string Topic => input.Topic;

    /// <summary>As in the source of an alert.</summary>
    public int Partition => isMerged ? RecordSource.AllPartitions : input.Partition.Value;

    public string? Detector => detector;

    public string Prefix => field ??= $"{PartitionPrefix}{(detector is null ? "" : $"@{detector}")}/";

    private string PartitionPrefix =>
        TopicPrefix + (isMerged ? "all" : input.Partition.Value.ToString(CultureInfo.InvariantCulture));

    /// <summary>Of a record that is written only to see that it can be.</summary>
    public static string Probe(string group) => $"{Uri.EscapeDataString(group)}/probe";

    public static bool IsManifest(string key) => key.Split('/') is [_, _, _, "manifest", _, _];

    /// <summary>Whether a key is of this input partition, for whichever detector.</summary>
    public bool SharesPartition(string key) =>
        key.StartsWith(PartitionPrefix, StringComparison.Ordinal) && key[PartitionPrefix.Length..] is ['/' or '@', ..];

    /// <summary>Those of the detector that wrote a key which <see cref="SharesPartition"/>.</summary>
    public StateKeys OfWriter(string key) =>
        new(group, input, key.Split('/')[2].Split('@', 2) is [_, var name] ? name : null, isMerged);

    public string NewClaim() => $"{Prefix}claim/{Guid.NewGuid():N}";

    public string Manifest(long epoch, long serial) =>
        string.Create(CultureInfo.InvariantCulture, $"{Prefix}manifest/{epoch}/{serial}");

    public string Chunk(long epoch, long serial) =>
        string.Create(CultureInfo.InvariantCulture, $"{Prefix}chunk/{epoch}/{serial}");
}
