using System.Collections.Concurrent;
using Akka;
using Akka.Event;
using Akka.Streams.Dsl;
using Ldof.Actors.Stages;
using Ldof.Core;
using Ldof.Core.Batches;
using Ldof.Core.Engine;
using Ldof.Core.Options;

namespace Ldof.Actors;

/// <summary>The <c>ldof</c> worker's detector, as a part of your own stream.</summary>
public static class DetectorFlow
{
    private const int LargestBatch = 1024;

    /// <summary>
    /// A flow from events to their alerts, in order and with back-pressure. Each time that it is materialised it starts
    /// with no history and with actors of its own, on the stream's actor system, and they stop when the stream ends.
    /// </summary>
    /// <exception cref="LdofException">The options cannot work. The message says why.</exception>
    public static Flow<TEvent, Alert, NotUsed> Create<TEvent>(DetectorOptions options, EventSelector<TEvent> selector)
    {
        ArgumentNullException.ThrowIfNull(options);
        ArgumentNullException.ThrowIfNull(selector);
        var detector = DetectorDefinition.ForStream(options);
        return Flow.Setup((materializer, _) => new Run<TEvent>(detector, selector, materializer.System.Log).Connect())
            .MapMaterializedValue(_ => NotUsed.Instance);
    }

    private sealed class Run<TEvent>(DetectorDefinition detector, EventSelector<TEvent> selector, ILoggingAdapter log)
    {
        private readonly NumberReader _reader = new(detector);

        /// <summary>The batches that are in the stages, so that a rejected event can be handed back.</summary>
        private readonly ConcurrentQueue<List<TEvent>> _underWay = [];

        private long _finished;

        public Flow<TEvent, Alert, NotUsed> Connect() => Flow.Create<TEvent>()
            .Batch(LargestBatch, first => new List<TEvent> { first }, Append)
            .Select(Read)
            .Via(DetectorStages.Create(new StageSetup(detector, Environment.ProcessorCount, new(TimeProvider.System))))
            .SelectMany(Finish);

        private static List<TEvent> Append(List<TEvent> batch, TEvent next)
        {
            batch.Add(next);
            return batch;
        }

        private Observations Read(List<TEvent> events)
        {
            var batch = new Observations(_reader.Context, events.Count);
            foreach (var each in events)
            {
                _reader.Read(selector.Values(each), selector.Key?.Invoke(each), selector.Time?.Invoke(each), batch);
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
                return decisions.Findings.ConvertAll(finding => finding.Alert);
            }
        }
    }
}
