using System.Runtime.InteropServices;
using Ldof.Core.Options;
using Ldof.Core.Scoring;
using Ldof.Core.Streaming.Preparing;
using Ldof.Core.Streaming.Scoring;
using Ldof.Core.Streaming.State;

namespace Ldof.Core.Streaming.Deciding;

/// <summary>Owns one partition's ranks and cooldowns, and applies the alert rule.</summary>
internal sealed class PartitionDecider
{
    private readonly DetectorOptions _options;
    private readonly Lazy<ArrivalScorer> _explainer;
    private readonly AlertBuilder _alerts;
    private readonly OwnedState _state;
    private readonly PerKey<KeyRanker> _ranks;
    private readonly PerKey<Cooldown> _cooldowns;

    public PartitionDecider(DetectorDefinition detector, DetectorPartition partition, Lazy<ArrivalScorer> explainer)
    {
        _options = detector.Options;
        _explainer = explainer;
        _alerts = new AlertBuilder(detector, partition);
        _state = new OwnedState(partition.Opening);
        _ranks = _state.Take(Sections.Ranks);
        _cooldowns = _state.Take(Sections.Cooldown);
    }

    public List<Finding> Decide(Scores scores)
    {
        var points = scores.Points;
        List<Finding> findings = [];
        foreach (ref readonly var candidate in CollectionsMarshal.AsSpan(scores.Candidates))
        {
            ref readonly var point = ref points.All[candidate.Window.Point];
            if (Judge(candidate, point, points.Context.Counters) is var (rank, suppressed) && !points.Context.IsMuted)
            {
                findings.Add(Describe(candidate, points, rank, suppressed));
            }
        }

        _state.Finish(points.Forgotten, points.Checkpoint);
        return findings;
    }

    /// <summary>Null for a candidate that does not alert.</summary>
    private (int Rank, long? Suppressed)? Judge(in Candidate candidate, in Point point, Counters counters)
    {
        var window = candidate.Window;
        var score = candidate.Score.Score;
        var ranks = _ranks[point.Window];
        if (candidate.SlideRank is not null && !ranks.IsNewInTop(window, candidate.Position, score))
        {
            return null;
        }

        var rank = candidate.SlideRank ?? ranks.RankArrival(window, score, _options.Top);
        if (rank > _options.Top)
        {
            counters.Add(Counted.Outranked);
            return null;
        }

        long? suppressed = null;
        if (_options.Cooldown is { } length)
        {
            var sequence = point.Key == point.Window ? window.Sequence : point.Number;
            suppressed = _cooldowns[point.Key].Admit(length, sequence, window.Now, score);
            if (suppressed is null)
            {
                counters.Add(Counted.Suppressed);
                return null;
            }
        }

        counters.Add(Counted.Alerts);
        return (rank, suppressed);
    }

    private Finding Describe(in Candidate candidate, Points points, int rank, long? suppressed)
    {
        ref readonly var arrival = ref points.All[candidate.Window.Point];
        var view = candidate.Window.View;
        var kept = candidate.SlideRank is null ? null : candidate.Window.Events[candidate.Position];
        var origin = kept?.Origin ?? arrival.Origin;
        var own = kept is null ? points.OwnValuesOf(arrival) : kept.Unsmoothed;
        var evidence = new Evidence(view, candidate.Position, candidate.Explanation ?? _explainer.Value.Explain(view));
        var alert = _alerts.Build(arrival.Key, origin, own, candidate.Score, rank, evidence);
        return new Finding(alert with { Suppressed = suppressed }, origin, evidence) { Trigger = arrival.Trigger };
    }
}
