using Confluent.Kafka;

namespace Ldof.Host.Notifying;

/// <summary>Says what to post to one kind of receiver. Each body is JSON.</summary>
internal interface IReceiver
{
    byte[] BodyFor(Notice notice);

    /// <summary>Takes note of a message that has been dealt with, now or before this process started.</summary>
    void Remember(Notice notice)
    {
    }

    /// <summary>The partition has gone to another notifier.</summary>
    void Forget(TopicPartition partition)
    {
    }

    /// <summary>What must be posted again and again for the receiver to keep it in mind.</summary>
    IEnumerable<byte[]> Reminders() => [];
}
