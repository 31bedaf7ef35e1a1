using Ldof.Core;
using Ldof.Core.Batches;
using Ldof.Core.Options;
using Serilog;

namespace Ldof.Pipeline.Watching;

/// <summary>
/// Says, once, that a topic is not partitioned by a detector's key. It looks at a few events of each batch.
/// </summary>
internal sealed class SplitKeyCheck(DetectorDefinition detector, ILogger log)
{
    private const int EventsPerBatch = 32;
    private const int MostKeys = 10_000;

    private readonly Dictionary<(string Topic, string? Key), int> _partitions = [];

    /// <summary>
    /// Without a key, each partition's events are a stream of their own, unless they are to be counted.
    /// </summary>
    private bool _isDone = detector.Options.MergePartitions
        || (detector.Options.KeyFields.Count == 0 && detector.Intervals is null);

    public Observations Look(Observations batch)
    {
        if (_isDone || batch.Context.Partition.SourceAt(0) is not { Partition: { } partition, Name: var topic })
        {
            return batch;
        }

        if (_partitions.Count > MostKeys)
        {
            _partitions.Clear();
        }

        var looked = 0;
        foreach (ref readonly var observation in batch.Events)
        {
            if (observation.Layout is null)
            {
                continue;
            }

            var key = (topic, observation.Key);
            if (!_partitions.TryAdd(key, partition) && _partitions[key] != partition)
            {
                Warn(topic, observation.Key, _partitions[key], partition);
            }

            if (_isDone || ++looked == EventsPerBatch)
            {
                break;
            }
        }

        return batch;
    }

    private void Warn(string topic, string? key, int first, int second)
    {
        log.Warning(
            StreamLog.PrefixFor(detector.Name)
            + "{Subject:l} in partitions {First} and {Second} of {Topic:l}, and each "
            + "partition is judged apart, on its share of the events. Add --merge-partitions, or key the topic "
            + "upstream so that a key's records stay in one partition",
            key is null ? "Events are" : $"Key {SafeText.Quote(key)} is", first, second, topic);
        _isDone = true;
        _partitions.Clear();
    }
}
