using Confluent.Kafka;
using Confluent.Kafka.Admin;
using Ldof.Kafka.Clients;
using Ldof.Pipeline;
using Ldof.Pipeline.Watching;
using Serilog;

namespace Ldof.Kafka.State;

/// <summary>Sees to it that the state topic exists and is compacted, as far as the cluster lets a worker.</summary>
/// <param name="state">Writes to it, and never has a broker create it.</param>
/// <param name="creator">Lets a broker create a topic on first use.</param>
internal sealed class StateTopic(
    WorkerOptions options, IAdminClient admin, Publisher state, Publisher creator, Outages outages, ILogger log)
{
    /// <summary>The broker never compacts the newest segment, so small ones keep restores short.</summary>
    private static readonly Dictionary<string, string> Compacted = new()
    {
        ["cleanup.policy"] = "compact",
        ["segment.bytes"] = "67108864",
        ["segment.ms"] = "600000",
        ["delete.retention.ms"] = "3600000",
    };

    /// <summary>Managed clusters refuse the other settings.</summary>
    private static readonly Dictionary<string, string> JustCompacted = new() { ["cleanup.policy"] = "compact" };

    private readonly Outage _missing = outages.Of("the state topic");
    private readonly TopicMaker _maker = new(admin, log);
    private volatile TaskCompletionSource _exists = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private volatile bool _hasTakenWrite;

    /// <summary>Ends once there is a topic to claim in.</summary>
    public Task Exists => _exists.Task;

    public bool HasTakenWrite => _hasTakenWrite;

    private string? Refusal => _maker.RefusalOf(options.StateTopic);

    private static string ConfigFlags =>
        string.Join(' ', Compacted.Select(config => $"--config {config.Key}={config.Value}"));

    /// <summary>At the start, and again when the topic has been deleted.</summary>
    public async Task PrepareAsync(CancellationToken cancel)
    {
        _exists = Exists.IsCompleted ? new(TaskCreationOptions.RunContinuationsAsynchronously) : _exists;
        await EnsureAsync(cancel);
        _exists.SetResult();

        // Only a write shows every right that it takes, and a worker with no partition makes no other.
        var probe = StateRecord.Frame(StateKeys.Probe(options.Group), []);
        await state.SendAsync(new TopicPartition(options.StateTopic, 0), probe, cancel);
        _hasTakenWrite = true;
        await CheckCompactionAsync();
    }

    /// <summary>
    /// Ends when the topic exists. The topics for alerts and dead letters are created on the way, if missing.
    /// </summary>
    private async Task EnsureAsync(CancellationToken cancel)
    {
        for (var attempt = 0; ; attempt++)
        {
            try
            {
                // As many partitions as the input, so that a restore reads no other partition's state.
                var partitions = await OwnThread.Run(() => options.Topics.Max(_maker.CountPartitions));
                if (partitions > 0 && await TryEnsureAsync(partitions))
                {
                    _missing.End();
                    return;
                }

                if (partitions > 0 && attempt > 2)
                {
                    var why = Refusal is { } reason ? $" ({reason})" : "";
                    _missing.Report(
                        $"it does not exist, and this worker may not create it{why}. Create it with: kafka-topics.sh "
                        + $"--bootstrap-server BROKER --create --topic {options.StateTopic} --partitions {partitions} "
                        + ConfigFlags, needsOperator: true, cancel);
                }
            }
            catch (KafkaException)
            {
                // The cluster check reports a broker that is away.
            }

            await Task.Delay(Math.Min(100 * (attempt + 1), 1000), cancel);
        }
    }

    /// <summary>Warns unless the topic is known to be compacted.</summary>
    private async Task CheckCompactionAsync()
    {
        var cure = $"kafka-configs.sh --bootstrap-server BROKER --alter --topic {options.StateTopic} --add-config "
            + string.Join(',', Compacted.Select(config => $"{config.Key}={config.Value}"));
        try
        {
            var described = await admin.DescribeConfigsAsync(
                [new ConfigResource { Type = ResourceType.Topic, Name = options.StateTopic }],
                new DescribeConfigsOptions { RequestTimeout = TopicMaker.AdminTimeout });
            if (described[0].Entries.GetValueOrDefault("cleanup.policy")?.Value is { } policy and not "compact")
            {
                log.Warning(
                    "State topic {Topic:l} has cleanup.policy={Policy:l}, so retention will delete saved windows. "
                    + "Run: {Cure:l}",
                    options.StateTopic, policy, cure);
            }
        }
        catch (KafkaException)
        {
            log.Information(
                "The cluster does not say whether state topic {Topic:l} is compacted. If it is not, run: {Cure:l}",
                options.StateTopic, cure);
        }
    }

    private async Task<bool> TryEnsureAsync(int partitions)
    {
        TopicSpecification[] wanted =
        [
            new() { Name = options.StateTopic, NumPartitions = partitions, Configs = Compacted },
            .. options.AlertTopics.Select(topic => new TopicSpecification { Name = topic }),
            new() { Name = options.DeadLetterTopic },
        ];
        var missing = await OwnThread.Run(() => Array.FindAll(wanted, each => _maker.CountPartitions(each.Name) == 0));
        var creations = missing.ToDictionary(topic => topic.Name, _maker.TryCreateAsync);
        var isUnmade = creations.TryGetValue(options.StateTopic, out var creation) && !await creation;
        if (isUnmade && Refusal is not null)
        {
            await _maker.TryCreateAsync(
                new() { Name = options.StateTopic, NumPartitions = partitions, Configs = JustCompacted });
        }

        // The producer's question makes the topic, uncompacted, and it goes on asking for as long as it lives. That is
        // only for a cluster with no CreateTopics.
        Func<string, int> count = isUnmade && Refusal is null ? creator.CountPartitions : _maker.CountPartitions;
        return await OwnThread.Run(() => count(options.StateTopic)) > 0;
    }
}
