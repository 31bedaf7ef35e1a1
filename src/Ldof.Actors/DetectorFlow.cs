using Akka;
using Akka.Actor;
using Akka.Streams.Dsl;
using Ldof.Actors.Batches;
using Ldof.Actors.Stages;

namespace Ldof.Actors;

/// <summary>
/// The way of a batch from records to alerts. Each stage has a fixed number of batches in hand and keeps their order,
/// which bounds every mailbox and makes the alerts independent of timing.
/// </summary>
internal sealed class DetectorFlow(DetectorSetup setup, DetectorActors actors, CancellationToken cancel)
{
    private readonly Reporting _reporting = new(setup);
    private int _nextScorer;

    public Flow<Batch, Batch, NotUsed> Create()
    {
        // An actor that stops would leave its requests unanswered for ever.
        var watched = actors.All.Aggregate(Flow.Create<Batch>(), (flow, actor) => flow.Watch(actor));
        return Flow.Create<Batch>()
            .SelectAsync(setup.Threads, DecodeAsync)
            .Select(batch => Admission.Admit(batch, setup))
            .SelectAsync(2, IndexAsync)
            .SelectAsync(2 * setup.Threads, ScoreAsync)
            .SelectAsync(2, RankAsync)
            .SelectAsync(1, batch => _reporting.ReportAsync(batch, cancel))
            .Via(watched);
    }

    private async Task<Batch> DecodeAsync(Batch batch)
    {
        await Task.CompletedTask.ConfigureAwait(ConfigureAwaitOptions.ForceYielding);
        await setup.Decoders.UseAsync(
            decoder =>
            {
                using var work = setup.StallDetector.Begin();
                batch.Decode(decoder);
            },
            cancel);
        return batch;
    }

    private async Task<Batch> IndexAsync(Batch batch)
    {
        var request = new IndexEvents(batch);
        await Task.WhenAll(ShardsOf(batch).Select(shard => AskAsync<Batch>(shard, request)));
        return batch;
    }

    private IEnumerable<IActorRef> ShardsOf(Batch batch)
    {
        if (batch.Checkpoint is not null)
        {
            return actors.Shards;
        }

        var involved = new bool[actors.Shards.Count];
        foreach (var track in batch.Tracks.AsSpan(0, batch.Count))
        {
            if (track is not null)
            {
                involved[batch.ShardOf(track)] = true;
            }
        }

        return actors.Shards.Where((_, shard) => involved[shard]);
    }

    private Task<Batch> ScoreAsync(Batch batch)
    {
        _nextScorer = (_nextScorer + 1) % actors.Scorers.Count;
        return AskAsync<Batch>(actors.Scorers[_nextScorer], new ScoreViews(batch));
    }

    private async Task<Batch> RankAsync(Batch batch)
    {
        if (batch.Candidates.Count > 0 || batch.Checkpoint is not null)
        {
            var request = new RankCandidates(batch.Candidates, batch.Checkpoint, setup.CountersFor(batch));
            batch.Findings = await AskAsync<List<Finding>>(actors.Ranking, request);
        }

        return batch;
    }

    private async Task<T> AskAsync<T>(IActorRef actor, object request)
    {
        using var work = setup.StallDetector.Begin();
        return await actor.Ask<T>(request, Timeout.InfiniteTimeSpan, CancellationToken.None);
    }
}
