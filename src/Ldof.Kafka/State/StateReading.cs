using System.Text;
using Confluent.Kafka;
using Ldof.Core.State;
using Ldof.Kafka.Clients;
using Ldof.Kafka.Consuming;

namespace Ldof.Kafka.State;

/// <summary>
/// What one restore reads from the broker, through a consumer of its own that is no member of the group.
/// </summary>
internal sealed class StateReading(KafkaClients clients, WorkerOptions options, CancellationToken cancel) : IDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(15);

    private readonly IConsumer<byte[]?, byte[]?> _consumer = clients.UncommittedConsumer(options.Group);

    public long? CommittedOf(TopicPartition input) =>
        _consumer.Committed([input], Patience)[0].Offset is { IsSpecial: false } committed ? committed.Value : null;

    public InputOffsets OffsetsOf(TopicPartition input)
    {
        var committed = CommittedOf(input);
        var marks = _consumer.QueryWatermarkOffsets(input, Patience);
        return new InputOffsets(committed, marks.Low, marks.High);
    }

    /// <summary>Null if the sample's place holds no record.</summary>
    public InputSample? SampleAgain(string topic, InputSample sample)
    {
        var found = Read([new TopicPartitionOffset(topic, sample.Partition, sample.Offset)]).First();
        return found.IsEnd || found.Offset != sample.Offset
            ? null
            : InputSample.Of(found.Partition, found.Offset, found.Record);
    }

    /// <summary>All that was written before the claim. What a former owner writes later was never committed.</summary>
    public List<SavedState> ReadUpTo(long claim, TopicPartition home, IReadOnlyList<StateKeys> detectors) =>
        SavedState.Read(detectors, claim, from =>
            // An offset that retention has deleted is taken as the beginning.
            Read([new TopicPartitionOffset(home, from == 0 ? Offset.Beginning : from)])
                .TakeWhile(result => result.Offset < claim + (result.IsEnd ? 1 : 0))
                .Select(result => (result.Offset, result.Record.Key, result.Record.Value.Array)));

    /// <summary>The manifests of all partitions of the input topic, wherever in the state topic they are.</summary>
    public List<(string Key, Partition Home, Manifest Manifest)> FindManifests(int statePartitions, StateKeys keys)
    {
        var found = new Dictionary<string, (Partition Home, Manifest? Manifest)>();
        var prefix = Encoding.UTF8.GetBytes(keys.TopicPrefix);
        var unfinished =
            Enumerable.Range(0, statePartitions).Select(p => new TopicPartition(options.StateTopic, p)).ToHashSet();
        foreach (var result in Read([.. unfinished.Select(home => new TopicPartitionOffset(home, Offset.Beginning))]))
        {
            if (result.IsEnd && unfinished.Remove(result.Input) && unfinished.Count == 0)
            {
                break;
            }

            if (result.Record is { Key: { } key } record && key.AsSpan().StartsWith(prefix)
                && Encoding.UTF8.GetString(key) is var name && StateKeys.IsManifest(name))
            {
                found.Remove(name);
                if (record.Value.Array is { } value && StateFrame.Open(key, value) is { } opened)
                {
                    found[name] = (result.Partition, Manifest.Parse(opened.Payload.Span));
                }
            }
        }

        return
        [
            .. found.Where(item => item.Value.Manifest is not null)
                .Select(item => (item.Key, item.Value.Home, item.Value.Manifest!)),
        ];
    }

    public void Dispose() => _consumer.Dispose();

    /// <summary>Records and ends of partitions, for as long as the caller wants them.</summary>
    private IEnumerable<Fetched> Read(IEnumerable<TopicPartitionOffset> starts)
    {
        _consumer.Assign(starts);
        var poller = new RecordPoller(_consumer);
        var step = TimeSpan.FromMilliseconds(100);
        for (var silence = TimeSpan.Zero; silence < Patience; silence += step)
        {
            cancel.ThrowIfCancellationRequested();
            if (poller.TryPoll(step, out var result))
            {
                silence = TimeSpan.Zero;
                yield return result;
            }
        }

        throw new KafkaException(ErrorCode.Local_TimedOut);
    }
}
