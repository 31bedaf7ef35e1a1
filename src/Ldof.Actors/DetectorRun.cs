using System.Collections.Concurrent;
using Akka;
using Akka.Event;
using Akka.Streams.Dsl;
using Ldof.Actors.Stages;
using Ldof.Core;
using Ldof.Core.Batches;
using Ldof.Core.Engine;

namespace Ldof.Actors;

/// <summary>One run of a <see cref="DetectorFlow"/>: events into batches, and decisions into alerts.</summary>
internal sealed class DetectorRun<TEvent>(NumberReader reader, EventSelector<TEvent> selector, ILoggingAdapter log)
{
    private const int LargestBatch = 1024;

    /// <summary>The batches that are in the stages, so that a rejected event can be handed back.</summary>
    private readonly ConcurrentQueue<List<TEvent>> _underWay = [];

    private long _finished = reader.Position;
    private DetectorState? _saved;

    private static Flow<TEvent, List<TEvent>, NotUsed> Batches =>
        Flow.Create<TEvent>().Batch(LargestBatch, first => new List<TEvent> { first }, Append);

    public Flow<TEvent, Alert, NotUsed> Connect() => Detect(Batches);

    /// <summary>After the last event comes the only empty batch, which collects the checkpoint.</summary>
    public Flow<TEvent, Alert, Task<DetectorState>> ConnectAndSave() =>
        Detect(Batches.Concat(Source.Single(new List<TEvent>()))).WatchTermination((_, ended) => SavedAsync(ended));

    private static List<TEvent> Append(List<TEvent> batch, TEvent next)
    {
        batch.Add(next);
        return batch;
    }

    private Flow<TEvent, Alert, NotUsed> Detect(Flow<TEvent, List<TEvent>, NotUsed> batches) => batches
        .Select(Read)
        .Via(DetectorStages.Create(
            new StageSetup(reader.Detector, Environment.ProcessorCount, new(TimeProvider.System))))
        .SelectMany(Finish);

    private async Task<DetectorState> SavedAsync(Task ended)
    {
        await ended.ConfigureAwait(false);
        return _saved ?? throw new LdofException("The stream was cancelled with events under way, so it has no state "
            + "to hand over. To end it, complete its source, as a kill switch before the detector does.");
    }

    private Observations Read(List<TEvent> events)
    {
        var batch = new Observations(
            events.Count > 0 ? reader.Context : reader.Context with { WantsCheckpoint = true }, events.Count);
        foreach (var each in events)
        {
            var (key, time) = (selector.Key?.Invoke(each), selector.Time?.Invoke(each));
            reader.Read(selector.Values(each), key, time, batch, selector.Fields?.Invoke(each));
        }

        _underWay.Enqueue(events);
        return batch;
    }

    private List<Alert> Finish(Decisions decisions)
    {
        using (decisions)
        {
            _underWay.TryDequeue(out var events);
            foreach (var (position, rejection) in decisions.Rejected)
            {
                if (selector.OnRejected is { } onRejected)
                {
                    onRejected(events![(int)(position - _finished)], rejection.Detail);
                }
                else
                {
                    log.Warning("Event {0} cannot be scored. {1}", position, rejection.Detail);
                }
            }

            _finished += events!.Count;
            _saved = decisions.Checkpoint is { } checkpoint ? DetectorState.Of(reader, checkpoint) : null;
            return decisions.Findings.ConvertAll(finding => finding.Alert);
        }
    }
}
