using System.Collections.Concurrent;
using Confluent.Kafka;
using Ldof.Core;
using Ldof.Pipeline;
using Ldof.Pipeline.Watching;

namespace Ldof.Kafka.Clients;

internal sealed class RecordTooLargeException(string topic) : LdofException(
    $"Topic {topic} refuses a record as too large. Raise the topic's max.message.bytes, "
    + "or tell ldof the limit with -X message.max.bytes=N.");

/// <summary>
/// Sends a record until it is acknowledged. This is the one place that sorts produce errors: only a record that is too
/// large fails, since any other cause (a broker away, a topic or a right missing) can be mended from outside.
/// </summary>
/// <param name="createsTopics">False to keep a broker from making a missing topic on first use.</param>
internal sealed class Publisher(KafkaClients clients, bool createsTopics = true) : IDisposable
{
    /// <summary>With its headers, a larger record may pass the 1 MB at which Event Hubs just hangs up.</summary>
    private const int BytesThatAllTake = 900_000;

    private readonly ConcurrentDictionary<string, Outage> _outages = [];
    private readonly RenewedProducer _producer = new(clients, createsTopics);

    /// <summary>
    /// The record's offset. Records are queued in the order of the calls; only a retry can change that.
    /// </summary>
    /// <exception cref="RecordTooLargeException"/>
    public async Task<long> SendAsync(
        TopicPartition target, Message<byte[]?, byte[]?> message, CancellationToken cancel)
    {
        for (var attempt = 0; ; attempt++)
        {
            cancel.ThrowIfCancellationRequested();
            try
            {
                var offset = await _producer.ProduceAsync(target, message, cancel);
                _outages.GetValueOrDefault(target.Topic)?.End();
                return offset;
            }
            catch (KafkaException refused)
                when (refused.Error.Code is ErrorCode.MsgSizeTooLarge or ErrorCode.RecordListTooLarge)
            {
                throw new RecordTooLargeException(target.Topic);
            }
            catch (KafkaException full) when (full.Error.Code == ErrorCode.Local_QueueFull)
            {
                await Task.Delay(20, cancel);
            }
            catch (KafkaException failed)
            {
                var outage = _outages.GetOrAdd(target.Topic, topic => clients.Outages.Of($"topic {topic}"));
                if (failed.Error.Code == ErrorCode.Local_MsgTimedOut
                    && (message.Key?.Length ?? 0) + (message.Value?.Length ?? 0) > BytesThatAllTake
                    && await OwnThread.Run(() => IsAnsweredFor(target.Topic)))
                {
                    outage.Report("it never acknowledges a large record, which is taken as too large. "
                        + "Spare this wait by giving the broker's limit, as in -X message.max.bytes=1000000", cancel);
                    throw new RecordTooLargeException(target.Topic);
                }

                await outage.WaitAsync(Explain(failed.Error), failed.Error.IsDenial(), attempt, cancel);
            }
        }
    }

    /// <summary>
    /// How many partitions the topic has; 0 if it is missing. A broker that may create it on use does so now.
    /// </summary>
    public int CountPartitions(string topic)
    {
        using var admin = new DependentAdminClientBuilder(_producer.Handle).Build();
        return admin.GetMetadata(topic, TimeSpan.FromSeconds(5)).Topics[0].Partitions.Count;
    }

    public void Dispose() => _producer.Dispose();

    private static string Explain(Error error) => error.Code switch
    {
        ErrorCode.UnknownTopicOrPart or ErrorCode.Local_UnknownTopic =>
            "it does not exist, and this worker may not create it. Create it; nothing is lost meanwhile",
        ErrorCode.TopicAuthorizationFailed =>
            "this worker may not write to it. Grant it WRITE; nothing is lost meanwhile",
        ErrorCode.ClusterAuthorizationFailed =>
            "before Kafka 2.8 a producer needs IDEMPOTENT_WRITE on the cluster. Grant it; nothing is lost meanwhile",
        _ => $"{error.Reason}. Sending is tried again, and nothing is lost meanwhile",
    };

    private bool IsAnsweredFor(string topic)
    {
        try
        {
            return CountPartitions(topic) > 0;
        }
        catch (KafkaException)
        {
            return false;
        }
    }
}
