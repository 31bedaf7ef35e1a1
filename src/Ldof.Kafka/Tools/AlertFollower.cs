using System.Diagnostics;
using Confluent.Kafka;
using Ldof.Core;
using Ldof.Formats.Alerts;
using Ldof.Kafka.Clients;
using Ldof.Pipeline;
using Serilog;

namespace Ldof.Kafka.Tools;

/// <summary>Gives the alerts of a topic in the order in which they are fetched.</summary>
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
        using var reader = new TopicReader(clients, [topic], "--alert-topic", "ldof-tail");
        var unfinished = reader.StartAdded(MetadataInterval, (_, _) => FromLatest ? Offset.End : Offset.Beginning);
        if (unfinished.Count == 0)
        {
            log.Warning("Topic {Topic:l} does not exist yet; it may appear with the first alert", topic);
        }

        var countedAt = Stopwatch.GetTimestamp();
        while (!stop.IsCancellationRequested && (Follows || unfinished.Count > 0))
        {
            if (Follows && Stopwatch.GetElapsedTime(countedAt) > MetadataInterval / (reader.Partitions > 0 ? 1 : 10))
            {
                StartAdded(reader);
                countedAt = Stopwatch.GetTimestamp();
            }

            var next = reader.Next(TopicReader.PollWait);
            if (next is not { IsEnd: false } fetched)
            {
                unfinished.RemoveAll(partition => partition == next?.Input);
                caughtUp();
            }
            else if (AlertJson.Parse(fetched.Record.Value) is { } alert)
            {
                onAlert(alert);
            }
            else
            {
                fetched.WarnOfNo("alert", log);
            }
        }

        caughtUp();
    });

    /// <summary>All that an added partition holds is new.</summary>
    private static void StartAdded(TopicReader reader)
    {
        try
        {
            reader.StartAdded(TimeSpan.FromSeconds(1), (_, _) => Offset.Beginning);
        }
        catch (LdofException)
        {
            // A broker that is away is asked again the next time.
        }
    }
}
