using Ldof.Core.Batches;
using Ldof.Core.Deciding;
using Ldof.Core.Methods;
using Ldof.Core.State;

namespace Ldof.Core.Engine;

/// <summary>What a detector makes of a batch. Dispose of each in order, once it has been read.</summary>
internal sealed class Decisions : IDisposable
{
    private readonly Neighbourhoods _neighbourhoods;

    public Decisions(Points points, Neighbourhoods neighbourhoods, Scores scores, Rulings rulings)
    {
        _neighbourhoods = neighbourhoods;
        Points = points;
        Scores = scores;
        Findings = rulings.Findings;
        Restored = rulings.Restored;
        foreach (var candidate in scores.Candidates.Where(candidate => candidate.IsOnArrival))
        {
            scores.ByPoint[candidate.Place] = candidate.Score;
        }
    }

    public BatchContext Context => Points.Context;

    /// <summary>In the order of arrival; none for a muted batch.</summary>
    public List<Finding> Findings { get; }

    /// <summary>With a first batch, even a muted one: the incidents that were open before it.</summary>
    public List<Alert> Restored { get; }

    public List<RejectedRecord> Rejected => Points.Rejected;

    public Checkpoint? Checkpoint => Points.End.Checkpoint;

    /// <summary>With <see cref="Scores"/>, for those who show or measure every point.</summary>
    public Points Points { get; }

    public Scores Scores { get; }

    public void Dispose()
    {
        Scores.Dispose();
        Array.ForEach(_neighbourhoods.Shards, shard => shard.Dispose());
        Points.Dispose();
    }
}
