using Ldof.Actors.Batches;
using Ldof.Actors.Watching;
using Ldof.Core.Streaming;

namespace Ldof.Actors.Stages;

/// <summary>Owns every key's ranks and cooldown, and turns candidates into findings in the order of arrival.</summary>
internal sealed class RankingActor(StreamOptions options) : StageActor<RankCandidates>
{
    protected override object Answer(RankCandidates request)
    {
        var findings = new List<Finding>();
        foreach (var candidate in request.Candidates)
        {
            if (Judge(candidate, request.Counters) is { } finding)
            {
                findings.Add(finding);
            }
        }

        request.Checkpoint?.AddRanks();
        return findings;
    }

    private Finding? Judge(in Candidate candidate, Counters counters)
    {
        var (ranker, window, score) = (candidate.Track.Ranker, candidate.Window, candidate.Score.Score);
        if (candidate.SlideRank is not null && !ranker.IsNewInTop(window, candidate.Position, score))
        {
            return null;
        }

        var rank = candidate.SlideRank ?? ranker.RankArrival(window, score, options.Top);
        if (rank > options.Top)
        {
            counters.Add(Counted.Outranked);
            return null;
        }

        long? suppressed = null;
        if (options.Cooldown is { } length && (suppressed = ranker.PassCooldown(length, window, score)) is null)
        {
            counters.Add(Counted.Suppressed);
            return null;
        }

        counters.Add(Counted.Alerts);
        return new Finding(candidate, rank, suppressed);
    }
}
