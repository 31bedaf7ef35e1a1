using System.Diagnostics;
using Confluent.Kafka;
using Ldof.Core;
using Ldof.Formats.Alerts;
using Ldof.Kafka.Clients;
using Ldof.Pipeline;
using Serilog;

namespace Ldof.Kafka.Tools;

/// <summary>Reads the alert topic as any consumer would, but joins no group and commits nothing.</summary>
internal sealed class AlertFollower(KafkaClients clients, string topic, ILogger log)
{
    /// <summary>The client insists on a name.</summary>
    private const string Group = "ldof-tail";

    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(5);

    public bool FromLatest { get; init; }

    /// <summary>False to end at the end of the topic.</summary>
    public bool Follows { get; init; } = true;

    /// <summary>Ends, without an exception, when told to stop.</summary>
    /// <param name="caughtUp">Called whenever there is nothing more for the moment.</param>
    public Task ReadAsync(Action<Alert> onAlert, Action caughtUp, CancellationToken stop) => OwnThread.Run(() =>
    {
        using var consumer = clients.Consumer(Group);
        using var admin = clients.Admin();
        var (partitions, existed) = AwaitTopic(admin, stop);
        var (known, countedAt) = (partitions.Count, Stopwatch.GetTimestamp());
        consumer.Assign(partitions.Select(
            partition => new TopicPartitionOffset(partition, FromLatest && existed ? Offset.End : Offset.Beginning)));
        while (!stop.IsCancellationRequested && (Follows || partitions.Count > 0))
        {
            if (Follows && Stopwatch.GetElapsedTime(countedAt) > Patience)
            {
                (known, countedAt) = (AssignAdded(consumer, admin, known), Stopwatch.GetTimestamp());
            }

            var result = Next(consumer);
            if (result?.Message is null)
            {
                partitions.Remove(result?.TopicPartition!);
                caughtUp();
            }
            else if (AlertParser.Parse(result.Message.Value) is { } alert)
            {
                onAlert(alert);
            }
            else
            {
                log.Warning(
                    "Record {Topic:l}/{Partition}/{Offset} is no alert", topic, result.Partition.Value,
                    result.Offset.Value);
            }
        }

        caughtUp();
    });

    private ConsumeResult<byte[]?, byte[]?>? Next(IConsumer<byte[]?, byte[]?> consumer)
    {
        try
        {
            return consumer.Consume(TimeSpan.FromMilliseconds(100));
        }
        catch (ConsumeException denied) when (denied.Error.Code == ErrorCode.GroupAuthorizationFailed)
        {
            // librdkafka looks for the group's coordinator, but reading needs nothing of it.
            return null;
        }
        catch (ConsumeException failed)
        {
            throw new LdofException(
                $"Cannot read topic {topic}: {failed.Error.Reason}. Check --alert-topic and your rights.");
        }
    }

    /// <summary>Returns how many partitions there are now. All that an added one holds is new.</summary>
    private int AssignAdded(IConsumer<byte[]?, byte[]?> consumer, IAdminClient admin, int known)
    {
        try
        {
            var count = Math.Max(known, admin.GetMetadata(topic, TimeSpan.FromSeconds(1)).Topics[0].Partitions.Count);
            consumer.IncrementalAssign(
                Enumerable.Range(known, count - known)
                    .Select(p => new TopicPartitionOffset(topic, p, Offset.Beginning)));
            return count;
        }
        catch (KafkaException)
        {
            return known;
        }
    }

    private (HashSet<TopicPartition> Partitions, bool Existed) AwaitTopic(IAdminClient admin, CancellationToken stop)
    {
        for (var attempt = 0; ; attempt++)
        {
            var found = Describe(admin);
            if (found.Error.IsError
                && found.Error.Code is not (ErrorCode.UnknownTopicOrPart or ErrorCode.LeaderNotAvailable))
            {
                throw new LdofException(
                    $"Cannot read topic {topic}: {found.Error.Reason}. Check --alert-topic and your rights.");
            }

            if (found.Partitions.Count == 0 && attempt == 0)
            {
                log.Warning("Topic {Topic:l} does not exist yet; it may appear with the first alert", topic);
            }

            if (found.Partitions.Count > 0 || !Follows || stop.WaitHandle.WaitOne(500))
            {
                return ([.. found.Partitions.Select(partition => new TopicPartition(topic, partition.PartitionId))],
                    attempt == 0);
            }
        }
    }

    private TopicMetadata Describe(IAdminClient admin)
    {
        try
        {
            return admin.GetMetadata(topic, Patience).Topics[0];
        }
        catch (KafkaException)
        {
            throw new LdofException($"No alerts to show: {ClusterCheck.Unreachable(clients)}.");
        }
    }
}
