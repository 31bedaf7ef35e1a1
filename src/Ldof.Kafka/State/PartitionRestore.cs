using Confluent.Kafka;
using Ldof.Core.Keys;
using Ldof.Core.Options;
using Ldof.Kafka.Clients;
using Ldof.Kafka.Merging;

namespace Ldof.Kafka.State;

/// <param name="Home">The partition of the state topic that holds the state.</param>
/// <param name="Merged">Null unless the input stands for a merged topic.</param>
internal sealed record Restored(
    List<Takeover> Takeovers, List<RemovedDetector> Removed, TopicPartition Home, MergedOffsets? Merged,
    InputIdentity Input);

/// <summary>One try at claiming a partition in the state topic and restoring its detectors. Its calls block.</summary>
internal sealed class PartitionRestore(
    TopicPartition input, WorkerOptions options, KafkaClients clients, Publisher publisher, CancellationToken owned)
    : IDisposable
{
    private readonly StateReading _reading = new(clients, options, owned);
    private readonly bool _isMerged = options.Merged.ContainsKey(input.Topic);

    /// <exception cref="KafkaException">It is worth another try.</exception>
    public Restored Run(List<DetectorDefinition> detectors, string? topicId = null, MemoryLimit? memory = null)
    {
        var inputPartitions = Math.Max(CountPartitions(input.Topic), input.Partition.Value + 1);
        var keys = detectors.ConvertAll(detector => new StateKeys(options.Group, input, detector.Name, _isMerged));
        var statePartitions = CountPartitions(options.StateTopic);
        var home = new TopicPartition(options.StateTopic, input.Partition.Value % statePartitions);
        var committedBefore = _reading.CommittedOf(input);
        var (claim, saved) = Claim(home, keys);
        var (offsets, merged) = _isMerged ? SumOffsets() : (_reading.OffsetsOf(input), null);
        if (committedBefore != (_isMerged ? _reading.CommittedOf(input) : offsets.Committed))
        {
            // Its checkpoint may lie after the claim, and the commit would then pass for an operator's reset.
            throw new KafkaException(new Error(ErrorCode.RebalanceInProgress, "a former owner is still committing"));
        }

        var worker = options;
        if (!saved[..keys.Count].Exists(each => each.HasManifest)
            && (offsets.Committed is not null || options.FromLatest))
        {
            // If the state topic has grown, the state is where it always was. If the input has, none of it is old.
            var manifests = _reading.FindManifests(statePartitions, keys[0]);
            var own = manifests.Find(found => keys[0].SharesPartition(found.Key));
            if (own.Key is not null)
            {
                home = new TopicPartition(options.StateTopic, own.Home);
                (claim, saved) = Claim(home, keys);
            }

            var isAdded = manifests.Exists(found => found.Manifest.TopicPartitions <= input.Partition.Value);
            worker = options with { FromLatest = options.FromLatest && !isAdded };
        }

        List<RemovedDetector> removed =
            [.. saved[keys.Count..].Select(each => RemovedDetector.Of(each, claim)).OfType<RemovedDetector>()];
        saved = saved[..keys.Count];
        var newestFirst = saved.SelectMany(each => each.ReadManifests()).ToList();
        var before = newestFirst.MaxBy(manifest => manifest.Epoch)?.Input;
        var isRecreated = before?.IsGone(topicId, offsets.Committed is not null, sample =>
            sample.Partition < inputPartitions ? _reading.SampleAgain(input.Topic, sample) : null) == true;
        foreach (var manifest in isRecreated ? [] : Enumerable.Reverse(newestFirst))
        {
            merged?.RememberSaved(manifest.Origin, manifest.Origins);
            merged?.RememberSaved(manifest.Offset, manifest.Offsets);
        }

        var facts = new PartitionFacts(claim, offsets, inputPartitions, worker, isRecreated, memory);
        before = isRecreated ? null : before;
        var identity = new InputIdentity(topicId ?? before?.TopicId, before?.Sample);
        return new Restored(Takeover.OfAll(detectors, saved, facts, owned), removed, home, merged, identity);
    }

    public void Dispose() => _reading.Dispose();

    private int CountPartitions(string topic) => publisher.CountPartitions(topic) is > 0 and var count
        ? count
        : throw new KafkaException(ErrorCode.UnknownTopicOrPart);

    private (long Claim, List<SavedState> Saved) Claim(TopicPartition home, List<StateKeys> keys)
    {
        var claim =
            publisher.SendAsync(home, StateRecord.Frame(keys[0].NewClaim(), []), owned).GetAwaiter().GetResult();
        return (claim, _reading.ReadUpTo(claim, home, keys));
    }

    /// <summary>Retention cuts each partition by itself, which no sum can say, so the reader deals with that.</summary>
    private (InputOffsets, MergedOffsets?) SumOffsets()
    {
        var each = Enumerable.Range(0, CountPartitions(input.Topic))
            .Select(partition => _reading.OffsetsOf(new TopicPartition(input.Topic, partition)))
            .ToList();
        var merged = new MergedOffsets([.. each.Select(offsets => offsets.High)]);
        var committed = each.ConvertAll(offsets => Math.Min(offsets.Committed ?? 0, offsets.High));
        merged.RememberSaved(committed.Sum(), committed);
        var hasCommitted = each.Exists(offsets => offsets.Committed is not null);
        var high = each.Sum(offsets => offsets.High);
        return (new InputOffsets(hasCommitted ? committed.Sum() : null, Low: 0, high), merged);
    }
}
