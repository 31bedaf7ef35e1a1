using Confluent.Kafka;
using Ldof.Core.Keys;
using Ldof.Core.Options;
using Ldof.Kafka.Clients;
using Ldof.Kafka.Merging;
using Ldof.Kafka.Producing;
using Ldof.Kafka.State;
using Ldof.Pipeline;
using Ldof.Pipeline.Watching;

namespace Ldof.Kafka.Consuming;

/// <summary>
/// Takes a partition over: claims it in the state topic, restores it, and proves by a commit that it is ours.
/// </summary>
internal sealed class PartitionOpener(
    WorkerOptions options, PipelineSetup setup, KafkaClients clients, Publisher publisher, StateTopic stateTopic,
    TopicWatch topics, KafkaSink sink) : IDisposable
{
    /// <summary>Each restore has a consumer with threads and buffers of its own.</summary>
    private const int MostAtOnce = 8;

    private static readonly TimeSpan AskTimeout = TimeSpan.FromMilliseconds(300);

    private readonly SemaphoreSlim _restores = new(MostAtOnce);
    private readonly Outage _outage = clients.Outages.Of("a restore");
    private IConsumer<byte[]?, byte[]?>? _ends;

    public MemoryLimit Memory => setup.Memory;

    public async Task<OwnedPartition> OpenAsync(TopicPartition input, Committer committer, CancellationToken owned)
    {
        await stateTopic.Exists.WaitAsync(owned);
        var readers = setup.Detectors.Where((_, i) => options.Routes[i].Topics.Contains(input.Topic))
            .Select(detector => detector.Definition)
            .ToList();
        var restored = await RestoreAsync(input, readers, owned);
        var found = restored.Takeovers;
        var store = new Store(publisher, committer, input, restored, owned);

        // A former owner that wakes in the middle of a restore sees a state in pieces. It ends here, before it says so.
        await store.CommitAsync(Takeover.FirstAlertFrom(found), CancellationToken.None);
        found.ForEach(takeover => LogWarnings(input, takeover));
        foreach (var removed in restored.Removed)
        {
            await ResolveAsync(input, removed, owned);
            await store.WriteAsync(removed.ClosingRecord);
        }

        List<Takeover?> takeovers =
        [
            .. setup.Detectors.Zip(options.Routes, (detector, route) =>
                found.Find(each => each.State.Detector == detector.Definition) is { } own
                    ? own with { Opening = own.Opening with { AlertTopic = route.AlertTopic } }
                    : null),
        ];
        var chunkBytes = Math.Min(Chunks.DefaultBytes, clients.Properties.MessageLimit / 2 ?? int.MaxValue);
        var log = new StateLog(store, takeovers, chunkBytes);
        var partition = new OwnedPartition(input, setup, takeovers, log, owned) { OnFirstRecord = store.Remember };
        await partition.SaveOpeningAsync();
        return partition;
    }

    public bool IsMerged(TopicPartition input) => options.Merged.ContainsKey(input.Topic);

    /// <summary>The true end, past any open transaction, from a client whose questions wait behind no fetch.</summary>
    /// <exception cref="KafkaException"/>
    public long EndOf(TopicPartition input) =>
        (_ends ??= clients.UncommittedConsumer(options.Group)).QueryWatermarkOffsets(input, AskTimeout).High;

    public MergedReader ReadMerged(string topic, OwnedPartition whole) => new(topic, whole, options, setup, clients);

    /// <summary>Waits for the restores under way, and lets no other begin.</summary>
    public Task IdleAsync() => Task.WhenAll(Enumerable.Range(0, MostAtOnce).Select(_ => _restores.WaitAsync()));

    public void Dispose()
    {
        _restores.Dispose();
        _ends?.Dispose();
    }

    private async Task ResolveAsync(TopicPartition input, RemovedDetector removed, CancellationToken owned)
    {
        if (removed.Resolutions.Count == 0)
        {
            return;
        }

        // Its own topic may have gone with it, which must not hold up the partition.
        var topic = removed.Closing.AlertTopic is { } own
            && (options.AlertTopics.Contains(own) || await OwnThread.Run(() => sink.HasTopic(own)))
                ? own
                : options.Routes.First(route => route.Topics.Contains(input.Topic)).AlertTopic;
        await Task.WhenAll(removed.Resolutions.Select(alert => sink.SendAlertAsync(topic, alert, owned)));
        setup.Log.Warning(
            "Partition {Topic:l}/{Partition}: detector {Detector:l} is gone, so its {Count} open incidents are "
            + "resolved as forgotten, in topic {AlertTopic:l}",
            input.Topic, input.Partition.Value, removed.Keys.Detector ?? "(unnamed)", removed.Resolutions.Count, topic);
    }

    private void LogWarnings(TopicPartition input, Takeover takeover)
    {
        var whose = takeover.State.Detector.Name is { } name ? $", detector {name}" : "";
        foreach (var warning in takeover.Plan.Warnings)
        {
            setup.Log.Warning(
                "Partition {Topic:l}/{Partition}" + whose + ": {Warning:l}", input.Topic, input.Partition.Value,
                warning);
        }
    }

    private async Task<Restored> RestoreAsync(
        TopicPartition input, List<DetectorDefinition> detectors, CancellationToken owned)
    {
        for (var attempt = 0; ; attempt++)
        {
            await _restores.WaitAsync(owned);
            Error failure;
            try
            {
                var restored = await OwnThread.Run(() => Restore(input, detectors, owned));
                _outage.End();
                return restored;
            }
            catch (KafkaException failed)
            {
                failure = failed.Error;
            }
            finally
            {
                _restores.Release();
            }

            await _outage.WaitAsync(
                $"{input.Topic}/{input.Partition.Value} cannot read its offsets or topic {options.StateTopic} "
                + $"({failure.Reason}). It is tried again; if this lasts, check the worker's rights",
                failure.IsDenial(), attempt, owned);
        }
    }

    private Restored Restore(TopicPartition input, List<DetectorDefinition> detectors, CancellationToken owned)
    {
        var topicId = topics.IdOfAsync(input.Topic, owned).GetAwaiter().GetResult();
        using var restore = new PartitionRestore(input, options, clients, publisher, owned);
        return restore.Run(detectors, topicId, Memory);
    }

    private sealed class Store(
        Publisher publisher, Committer committer, TopicPartition input, Restored restored, CancellationToken owned)
        : IStateStore
    {
        public MergedOffsets? Merged => restored.Merged;

        public InputIdentity Input { get; private set; } = restored.Input;

        public void Remember(InputSample sample) => Input = Input with { Sample = sample };

        public Task<long> WriteAsync(Message<byte[]?, byte[]?> record) =>
            publisher.SendAsync(restored.Home, record, owned);

        public Task CommitAsync(long offset, CancellationToken giveUp)
        {
            var offsets = Merged?.At(offset).Select((each, p) => new TopicPartitionOffset(input.Topic, p, each));
            return committer.CommitAsync([.. offsets ?? [new(input, offset)]], owned, giveUp);
        }
    }
}
