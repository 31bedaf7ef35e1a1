using Confluent.Kafka;
using Ldof.Core;

namespace Ldof.Host.Notifying;

/// <summary>A message of the alert topic, as it was read and as it stands there.</summary>
internal sealed record Notice(Alert Alert, byte[] Json, TopicPartitionOffset Place)
{
    public bool IsResolution => Alert.Status == AlertStatus.Resolved;

    public string Severity => Alert.Severity == AlertSeverity.Critical ? "critical" : "warning";
}
