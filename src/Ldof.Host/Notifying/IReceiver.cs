using Ldof.Kafka.Tools;

namespace Ldof.Host.Notifying;

/// <summary>Says what to post to one kind of receiver. Each body is JSON.</summary>
internal interface IReceiver : IAlertHistory
{
    byte[] BodyFor(AlertRecord message);

    /// <summary>What must be posted again and again for the receiver to keep it in mind.</summary>
    IEnumerable<byte[]> Reminders() => [];
}
