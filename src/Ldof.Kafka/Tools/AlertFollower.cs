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
    private static readonly TimeSpan MetadataInterval = TimeSpan.FromSeconds(5);

    public bool FromLatest { get; init; }

    /// <summary>False to end at the end of the topic.</summary>
    public bool Follows { get; init; } = true;

    /// <summary>Ends, without an exception, when told to stop.</summary>
    /// <param name="caughtUp">Called whenever there is nothing more for the moment.</param>
    public Task ReadAsync(Action<Alert> onAlert, Action caughtUp, CancellationToken stop) => OwnThread.Run(() =>
    {
        using var reader = new TopicReader(clients, topic, "--alert-topic", "ldof-tail");
        var partitions = reader.Partitions(MetadataInterval);
        var start = FromLatest && partitions.Count > 0 ? Offset.End : Offset.Beginning;
        if (partitions.Count == 0)
        {
            log.Warning("Topic {Topic:l} does not exist yet; it may appear with the first alert", topic);
        }

        while (partitions.Count == 0 && Follows && !stop.WaitHandle.WaitOne(500))
        {
            partitions = reader.Partitions(MetadataInterval);
        }

        reader.Consumer.Assign(partitions.Select(partition => new TopicPartitionOffset(partition, start)));
        var known = partitions.Count;
        var countedAt = Stopwatch.GetTimestamp();
        while (!stop.IsCancellationRequested && (Follows || partitions.Count > 0))
        {
            if (Follows && Stopwatch.GetElapsedTime(countedAt) > MetadataInterval)
            {
                known += AssignAdded(reader, known);
                countedAt = Stopwatch.GetTimestamp();
            }

            if (reader.Next() is not { } fetched)
            {
                caughtUp();
            }
            else if (fetched.IsEnd)
            {
                partitions.Remove(fetched.Input);
                caughtUp();
            }
            else if (AlertJson.Parse(fetched.Record.Value) is { } alert)
            {
                onAlert(alert);
            }
            else
            {
                log.Warning(
                    "Record {Topic:l}/{Partition}/{Offset} is no alert", topic, fetched.Partition, fetched.Offset);
            }
        }

        caughtUp();
    });

    /// <summary>Returns how many partitions have been added. All that they hold is new.</summary>
    private static int AssignAdded(TopicReader reader, int known)
    {
        try
        {
            var added = reader.Partitions(TimeSpan.FromSeconds(1)).FindAll(each => each.Partition.Value >= known);
            reader.Consumer.IncrementalAssign(added.Select(each => new TopicPartitionOffset(each, Offset.Beginning)));
            return added.Count;
        }
        catch (Exception away) when (away is LdofException or KafkaException)
        {
            return 0;
        }
    }
}
