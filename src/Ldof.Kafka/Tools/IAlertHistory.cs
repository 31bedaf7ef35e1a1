using Confluent.Kafka;

namespace Ldof.Kafka.Tools;

/// <summary>Follows what an <see cref="AlertGroupReader"/> is done with, such as the open incidents.</summary>
internal interface IAlertHistory
{
    /// <summary>Takes note of a message that has been dealt with, now or before this process started.</summary>
    void Remember(AlertRecord message)
    {
    }

    /// <summary>The partition has gone to another member of the group, or is about to be read again.</summary>
    void Forget(TopicPartition partition)
    {
    }
}
