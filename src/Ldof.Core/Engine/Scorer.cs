using System.Diagnostics;
using Ldof.Core.Batches;
using Ldof.Core.Methods;
using Ldof.Core.Options;

namespace Ldof.Core.Engine;

/// <summary>What the index shards make of a batch, and the input of a scorer.</summary>
/// <param name="Points">How many the batch has.</param>
internal sealed record Neighbourhoods(BatchContext Context, int Points, ShardNeighbourhoods[] Shards);

/// <summary>
/// The third stage, from neighbourhoods to scores, with the pruning. It keeps nothing between batches, so any scorer
/// can take any key.
/// </summary>
/// <param name="onProgress">Called now and then during a long slide.</param>
internal sealed class Scorer(DetectorDefinition detector, Action? onProgress = null)
{
    private readonly ScoringTools _tools =
        new(new(() => new(MethodChoice.For(detector).Scoring), isThreadSafe: false), new Tally(), onProgress);

    public Scores Score(Neighbourhoods batch)
    {
        var startedAt = Stopwatch.GetTimestamp();
        var scores = new Scores(batch.Points);
        foreach (var shard in batch.Shards)
        {
            shard.Found.Score(scores, _tools);
        }

        _tools.Tally.MoveTo(batch.Context.Counters);
        scores.Elapsed = Stopwatch.GetElapsedTime(startedAt);
        return scores;
    }
}
