using Confluent.Kafka;
using Ldof.Core;

namespace Ldof.Kafka.Tools;

/// <summary>A message of the alert topic, parsed and as its bytes.</summary>
/// <param name="IsNew">False for one that was delivered before this process took its partition.</param>
internal sealed record AlertRecord(Alert Alert, byte[] Json, TopicPartitionOffset Position, bool IsNew = true)
{
    /// <summary>Messages with the same one are delivered in order. A story's key may change as it grows.</summary>
    public string? Thread => Alert.Count is null ? Alert.Key : Alert.Incident;

    public bool IsResolution => Alert.Status == AlertStatus.Resolved;

    public string Severity => Alert.Severity == AlertSeverity.Critical ? "critical" : "warning";
}
