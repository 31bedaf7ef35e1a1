using Confluent.Kafka;
using Ldof.Core;

namespace Ldof.Host.Notifying;

/// <summary>A message of the alert topic, as it was read and as it stands there.</summary>
internal sealed record Notice(Alert Alert, byte[] Json, TopicPartitionOffset Place)
{
    public bool IsResolution => Alert.Status == AlertStatus.Resolved;

    public string Severity => Alert.Severity == AlertSeverity.Critical ? "critical" : "warning";

    /// <summary>One sentence, also for an alert that has no summary of its own.</summary>
    public string Sentence => Alert.Summary ?? (Alert.Features is [var driver, ..]
        ? $"{driver.Name}{(Alert.Key is null ? "" : $" on {Alert.Key}")} is {driver.Smoothed ?? driver.Value:G6}, "
            + $"where about {driver.Expected:G6} was expected"
        : Alert.Id);
}
