using Ldof.Core;
using Ldof.Core.Options;
using Ldof.Formats.Events;
using Ldof.Kafka;
using Ldof.Kafka.Merging;

namespace Ldof.Host.Workers;

/// <summary>
/// Works out from the detectors' options which topics are merged. A topic is read in one order for all.
/// </summary>
internal static class MergedTopics
{
    /// <exception cref="UsageException">A topic's detectors want different orders.</exception>
    public static Dictionary<string, MergedTopic> Of(
        WorkerOptions worker, IReadOnlyList<DetectorDefinition> detectors, TopicDecoderFactory decoders)
    {
        var merged = new Dictionary<string, MergedTopic>();
        foreach (var topic in worker.Topics)
        {
            var readers = detectors.Where((_, i) => worker.Routes[i].Topics.Contains(topic))
                .Select(detector => detector.Options)
                .ToList();
            if (readers.Find(options => options.MergePartitions) is { } merging)
            {
                RequireAgreement(topic, merging, readers);
                merged[topic] = new MergedTopic(
                    readers.Max(options => options.Grace ?? IntervalOptions.UsualGrace),
                    (merging.TimeField ?? merging.Format) is null ? null : decoders.ForOther(TimeOnly(merging)));
            }
        }

        return merged;
    }

    private static void RequireAgreement(string topic, DetectorOptions merging, List<DetectorOptions> readers)
    {
        if (readers.Find(other => !other.MergePartitions || other.TimeField != merging.TimeField) is { } other)
        {
            throw new UsageException($"Detector {merging.Name} merges the partitions of {topic} by time, and detector "
                + $"{other.Name} reads it in another order. Give both the same merge-partitions and time, or run one "
                + "in a --group of its own.");
        }
    }

    private static DetectorOptions TimeOnly(DetectorOptions options) => new()
    {
        Format = options.Format,
        Parse = options.Parse,
        TimeField = options.TimeField,
        TimeFormat = options.TimeFormat,
        Unnest = [.. options.Unnest.Where(path => EventFields.IsAtOrInside(options.TimeField ?? "", path))],
    };
}
