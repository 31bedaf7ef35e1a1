using System.Diagnostics.CodeAnalysis;
using Akka;
using Akka.Actor;
using Akka.Streams;
using Akka.Streams.Dsl;
using Ldof.Core.Batches;
using Ldof.Core.Deciding;
using Ldof.Core.Engine;
using Ldof.Core.Methods;
using Ldof.Core.Preparing;

namespace Ldof.Actors.Stages;

/// <summary>
/// One detector as a flow: prepare, index, score, decide. Each stage has a fixed number of batches in hand and keeps
/// their order, which bounds every mailbox and makes the alerts independent of timing.
/// </summary>
[SuppressMessage("Design", "CA1001", Justification = "A token source with no timer holds nothing to release.")]
internal sealed class DetectorStages
{
    private const int InHand = 2;

    private static int _started;

    private readonly CancellationTokenSource _ended = new();
    private readonly SharedKillSwitch _failure = KillSwitches.Shared("ldof");
    private readonly StageSetup _setup;
    private readonly Preparer _preparer;
    private readonly PerPartition<Sieve> _sieves;
    private readonly IActorRef _actors;

    private DetectorStages(StageSetup setup, ActorSystem system)
    {
        _setup = setup;
        _preparer = new Preparer(setup.Detector);
        _sieves = AlertDecider.SievesFor(setup.Detector);
        _actors = system.ActorOf(
            Props.Create<DetectorSupervisor>(setup, (Action<Exception>)_failure.Abort),
            $"ldof-{setup.Detector.Name ?? "detector"}-{Interlocked.Increment(ref _started)}");
    }

    /// <summary>Each run of the flow has actors and state of its own, which end with it.</summary>
    public static Flow<Observations, Decisions, NotUsed> Create(StageSetup setup) =>
        Flow.Setup((materializer, _) => new DetectorStages(setup, materializer.System).Connect())
            .MapMaterializedValue(_ => NotUsed.Instance);

    /// <summary>The most batches that are inside the flow at once.</summary>
    public static int MostBatches(int threads) => InHand * (threads + 2);

    private Flow<Observations, Decisions, Task> Connect() => Flow.Create<Observations>()
        .Select(Prepare)
        .SelectAsync(InHand, IndexAsync)
        .SelectAsync(InHand * _setup.Threads, ScoreAsync)
        .SelectAsync(InHand, DecideAsync)
        .Via(_failure.Flow<Decisions>())
        .WatchTermination((_, ended) => StopAfterAsync(ended));

    private Points Prepare(Observations batch)
    {
        using var work = _setup.Stalls.Begin();
        return _preparer.Prepare(batch);
    }

    private async Task<Indexed> IndexAsync(Points points)
    {
        var shards = WindowIndex.ShardsOf(points, _setup.Threads)
            .Select(shard => AskAsync<ShardNeighbourhoods>(new IndexPoints(shard, points)));
        return new(points, new Neighbourhoods(points.Context, points.All.Length, await Task.WhenAll(shards)));
    }

    private async Task<Scored> ScoreAsync(Indexed batch) =>
        new(batch.Points, batch.Neighbourhoods, await AskAsync<Scores>(batch.Neighbourhoods));

    private async Task<Decisions> DecideAsync(Scored batch)
    {
        var sieve = _sieves.For(batch.Points.Context);
        var rulings = await AskAsync<Rulings>(sieve.Pass(batch.Points, batch.Scores));
        sieve.Hear(rulings);
        return new Decisions(batch.Points, batch.Neighbourhoods, batch.Scores, rulings);
    }

    private async Task<T> AskAsync<T>(object request)
    {
        using var work = _setup.Stalls.Begin();
        return await _actors.Ask<T>(request, Timeout.InfiniteTimeSpan, _ended.Token).ConfigureAwait(false);
    }

    private async Task StopAfterAsync(Task ended)
    {
        await ended.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        _actors.Tell(PoisonPill.Instance);
        await _ended.CancelAsync();
    }

    // What no actor needs any more rides along here, until the batch has been reported.
    private sealed record Indexed(Points Points, Neighbourhoods Neighbourhoods);

    private sealed record Scored(Points Points, Neighbourhoods Neighbourhoods, Scores Scores);
}
