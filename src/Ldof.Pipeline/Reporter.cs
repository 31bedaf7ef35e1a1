using System.Diagnostics;
using Ldof.Core.Engine;
using Ldof.Core.Keys;
using Ldof.Core.Methods;
using Ldof.Formats.Alerts;
using Ldof.Pipeline.Watching;

namespace Ldof.Pipeline;

/// <summary>The pipeline's last stage: puts each alert's event into it, and tells those who watch.</summary>
internal sealed class Reporter<TPartition>(PipelineSetup setup)
    where TPartition : InputPartition
{
    /// <summary>A window by time seldom comes near its bound, which must not make batches tiny.</summary>
    private const int FewestKeys = 128;

    public async Task<DetectedBatch<TPartition>> ReportAsync(
        DetectedBatch<TPartition> detected, CancellationToken cancel)
    {
        var batch = detected.Batch;
        foreach (var (detector, decisions) in detected.Detectors.Index())
        {
            if (decisions.Findings.Count > 0)
            {
                await EmbedEventsAsync(decisions.Findings, detector, batch.Partition.Name, cancel);
            }

            var watchers = setup.Detectors[detector].Watchers;
            foreach (var watcher in decisions.Restored.Count > 0 ? watchers : [])
            {
                watcher.OnRestored(decisions.Context.Partition, decisions.Restored);
            }

            if (watchers.Count > 0 && !decisions.Context.IsMuted)
            {
                Tell(watchers, batch, decisions);
            }
        }

        setup.BatchSize.Scored(
            batch.Records.Length,
            batch.Limit,
            batch.Events,
            detected.Detectors.Max(decisions => decisions.Points.Order.Keys),
            setup.Memory.IsAmple ? int.MaxValue : MostKeys(detected),
            detected.Detectors.Max(decisions => decisions.Scores.Elapsed));
        return detected;
    }

    private static void Tell(
        IReadOnlyList<IDetectionWatcher> watchers, RecordBatch<TPartition> batch, Decisions decisions)
    {
        var latency = batch.Records.IsEmpty ? (TimeSpan?)null : Stopwatch.GetElapsedTime(batch.StartedAt);
        foreach (var watcher in watchers)
        {
            watcher.OnBatch(WatchedBatch.Of(decisions, latency));
            foreach (var (position, rejection) in decisions.Rejected)
            {
                watcher.OnRejected(batch.Partition.SourceAt(position), rejection);
            }
        }
    }

    private long MostKeys(DetectedBatch<TPartition> detected)
    {
        var bytes = setup.Detectors.Zip(detected.Detectors, (detector, decisions) =>
            decisions.Points.All is [.., var last]
                ? MethodChoice.For(detector.Definition).BytesFor(last.Dimensions)
                : 0);
        return Math.Max(FewestKeys, setup.Memory.Free / MemoryLimit.BatchesToSettle / Math.Max(1, bytes.Sum()));
    }

    private Task EmbedEventsAsync(List<Finding> findings, int detector, string topic, CancellationToken cancel) =>
        setup.Decoders.ForEachAsync(
            findings.Count, (decoder, i) => findings[i] = findings[i].WithEvent(decoder, detector, topic), cancel);
}
