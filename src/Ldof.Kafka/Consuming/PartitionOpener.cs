using Confluent.Kafka;
using Ldof.Core.Options;
using Ldof.Kafka.Clients;
using Ldof.Kafka.State;
using Ldof.Pipeline;
using Ldof.Pipeline.Watching;

namespace Ldof.Kafka.Consuming;

/// <summary>
/// Takes a partition over: claims it in the state topic, restores it, and proves by a commit that it is ours.
/// </summary>
/// <param name="stateTopicExists">Ends once there is a state topic to claim in.</param>
internal sealed class PartitionOpener(
    WorkerOptions options, PipelineSetup setup, KafkaClients clients, Publisher publisher, Task stateTopicExists)
    : IDisposable
{
    /// <summary>Each restore has a consumer with threads and buffers of its own.</summary>
    private const int MostAtOnce = 8;

    private readonly SemaphoreSlim _restores = new(MostAtOnce);
    private readonly Outage _outage = new(setup.Log, "a restore", TimeProvider.System);

    public string? Waiting => _outage.Description;

    public async Task<OwnedPartition> OpenAsync(TopicPartition input, Committer committer, CancellationToken owned)
    {
        await stateTopicExists.WaitAsync(owned);
        var readers = setup.Detectors.Where((_, i) => options.Routes[i].Topics.Contains(input.Topic))
            .Select(detector => detector.Definition)
            .ToList();
        var (found, home) = await RestoreAsync(input, readers, owned);
        var store = new Store(publisher, committer, input, home, owned);

        // A former owner that wakes in the middle of a restore sees a state in pieces. It ends here, before it says so.
        await store.CommitAsync(Takeover.FirstAlertFrom(found), CancellationToken.None);
        found.ForEach(takeover => LogWarnings(input, takeover));

        List<Takeover?> takeovers =
            [.. setup.Detectors.Select(detector => found.Find(each => each.State.Detector == detector.Definition))];
        var chunkBytes = Math.Min(Chunks.DefaultBytes, clients.Properties.MessageLimit / 2 ?? int.MaxValue);
        var partition = new OwnedPartition(input, setup, takeovers, new StateLog(store, takeovers, chunkBytes), owned);
        await partition.SaveOpeningAsync();
        return partition;
    }

    /// <summary>Waits for the restores under way, and lets no other begin.</summary>
    public Task IdleAsync() => Task.WhenAll(Enumerable.Range(0, MostAtOnce).Select(_ => _restores.WaitAsync()));

    public void Dispose() => _restores.Dispose();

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

    private async Task<(List<Takeover>, TopicPartition Home)> RestoreAsync(
        TopicPartition input, List<DetectorDefinition> detectors, CancellationToken owned)
    {
        for (var attempt = 0; ; attempt++)
        {
            await _restores.WaitAsync(owned);
            string failure;
            try
            {
                var restored = await OwnThread.Run(() => Restore(input, detectors, owned));
                _outage.End();
                return restored;
            }
            catch (KafkaException failed)
            {
                failure = failed.Error.Reason;
            }
            finally
            {
                _restores.Release();
            }

            await _outage.WaitAsync(
                $"{input.Topic}/{input.Partition.Value} cannot read its offsets or topic {options.StateTopic} "
                + $"({failure}). It is tried again; if this lasts, check the worker's rights", attempt, owned);
        }
    }

    private (List<Takeover>, TopicPartition Home) Restore(
        TopicPartition input, List<DetectorDefinition> detectors, CancellationToken owned)
    {
        var keys = detectors.ConvertAll(detector => new StateKeys(options.Group, input, detector.Name));
        using var reading = new StateReading(clients, options, owned);
        var statePartitions = publisher.CountPartitions(options.StateTopic);
        if (statePartitions == 0)
        {
            throw new KafkaException(ErrorCode.UnknownTopicOrPart);
        }

        var home = new TopicPartition(options.StateTopic, input.Partition.Value % statePartitions);
        var (claim, saved) = Claim();
        var offsets = reading.OffsetsOf(input);
        var worker = options;
        if (!saved.Exists(each => each.HasManifest) && (offsets.Committed is not null || options.FromLatest))
        {
            // If the state topic has grown, the state is where it always was. If the input has, none of it is old.
            var manifests = reading.FindManifests(statePartitions, keys[0]);
            var own = manifests.Find(found => keys[0].SharesPartition(found.Key));
            if (own.Key is not null)
            {
                home = new TopicPartition(options.StateTopic, own.Home);
                (claim, saved) = Claim();
            }

            var isAdded = manifests.Exists(found => found.Manifest.TopicPartitions <= input.Partition.Value);
            worker = options with { FromLatest = options.FromLatest && !isAdded };
        }

        var inputPartitions = Math.Max(publisher.CountPartitions(input.Topic), input.Partition.Value + 1);
        var facts = new PartitionFacts(claim, offsets, inputPartitions, worker);
        return (Takeover.OfAll(detectors, saved, facts, owned), home);

        (long, List<SavedState>) Claim()
        {
            var offset =
                publisher.SendAsync(home, StateRecord.Frame(keys[0].NewClaim(), []), owned).GetAwaiter().GetResult();
            return (offset, reading.ReadUpTo(offset, home, keys));
        }
    }

    private sealed class Store(
        Publisher publisher, Committer committer, TopicPartition input, TopicPartition home, CancellationToken owned)
        : IStateStore
    {
        public Task<long> WriteAsync(Message<byte[]?, byte[]?> record) => publisher.SendAsync(home, record, owned);

        public Task CommitAsync(long offset, CancellationToken giveUp) =>
            committer.CommitAsync(new TopicPartitionOffset(input, offset), owned, giveUp);
    }
}
