using Ldof.Kafka.Tools;

namespace Ldof.Host.Notifying;

/// <summary>Says what to post to one kind of receiver. Each body is JSON.</summary>
internal interface IReceiver : IAlertHistory
{
    /// <summary>The best form first. A later one is for a receiver that refuses those before it.</summary>
    IReadOnlyList<byte[]> BodiesFor(AlertRecord message);

    /// <summary>What must be posted again and again for the receiver to keep it in mind.</summary>
    IEnumerable<byte[]> Reminders() => [];
}
