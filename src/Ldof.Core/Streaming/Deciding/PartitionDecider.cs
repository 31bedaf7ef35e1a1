using System.Runtime.InteropServices;
using Ldof.Core.Monitoring.Deciding;
using Ldof.Core.Options;
using Ldof.Core.Scoring;
using Ldof.Core.Streaming.Preparing;
using Ldof.Core.Streaming.Scoring;
using Ldof.Core.Streaming.State;

namespace Ldof.Core.Streaming.Deciding;

/// <summary>Owns one partition's ranks, cooldowns and incidents, and applies the alert rule.</summary>
internal sealed class PartitionDecider
{
    private readonly DetectorDefinition _detector;
    private readonly Lazy<ArrivalScorer> _explainer;
    private readonly AlertBuilder _alerts;
    private readonly OwnedState _state;
    private readonly PerKey<KeyRanker> _ranks;
    private readonly PerKey<Cooldown> _cooldowns;
    private readonly PerKey<MonitorJudge> _judges;
    private readonly PartitionIncidents _incidents;
    private readonly Tally _tally = new();

    public PartitionDecider(DetectorDefinition detector, DetectorPartition partition, Lazy<ArrivalScorer> explainer)
    {
        _detector = detector;
        _explainer = explainer;
        _alerts = new AlertBuilder(detector, partition);
        _state = new OwnedState(partition.Opening);
        _ranks = _state.Take(Sections.Ranks);
        _cooldowns = _state.Take(Sections.Cooldown);
        _judges = _state.Take(Sections.MonitorJudge);
        _incidents = new PartitionIncidents(detector, partition, _alerts, _state);
    }

    public List<Finding> Decide(Scores scores)
    {
        var points = scores.Points;
        List<Finding> findings = [];
        if (_detector.IsMonitor)
        {
            for (var place = 0; place < points.All.Length; place++)
            {
                DecideMonitored(scores, place, findings);
            }
        }
        else
        {
            DecideCandidates(scores, findings);
        }

        _incidents.Finish(points, findings);
        _tally.MoveTo(points.Context.Counters);
        _state.Finish(points.Forgotten, points.Checkpoint);
        return points.Context.IsMuted
            ? []
            : [.. findings.OrderBy(finding => points.Arrivals.GetValueOrDefault(finding.Trigger))];
    }

    private void DecideMonitored(Scores scores, int place, List<Finding> findings)
    {
        var points = scores.Points;
        ref readonly var point = ref points.All[place];
        ref readonly var found = ref scores.Monitored[place];
        if (double.IsNaN(scores.ByPoint[place]))
        {
            return;
        }

        var threshold = _detector.ThresholdAt(point.Number - 1).MinScore;
        var next = new KeyEvent(point.Key.Layout, points.ValuesOf(point), point.Number, point.Origin.Time, threshold);
        var verdict = _judges[point.Key].Next(next, found, _incidents.Of(point)!);
        scores.ByPoint[place] = verdict.Score;
        if (verdict.Alarm is not { } alarm)
        {
            _tally[found.IsPruned ? Counted.Pruned : verdict.IsSetAside ? Counted.SetAside : Counted.UnderThreshold]++;
            _incidents.Pass(points, point, found.Usual, findings);
        }
        else if (Admit(point, point.Number, point.Clock.Now, alarm.Score, alarm, found.Usual, out var suppressed))
        {
            var finding = _alerts.Build(points, point, alarm, found);
            var alert = _incidents.NoteSent(finding.Alert with { Suppressed = suppressed }, point, alarm, found.Usual);
            findings.Add(finding with { Alert = alert });
        }
    }

    private void DecideCandidates(Scores scores, List<Finding> findings)
    {
        var points = scores.Points;
        var unseen = 0;
        foreach (ref readonly var candidate in CollectionsMarshal.AsSpan(scores.Candidates))
        {
            PassOver(points, unseen, candidate.Window.Point, findings);
            unseen = candidate.Window.Point + (DecideCandidate(candidate, points, findings) ? 1 : 0);
        }

        PassOver(points, unseen, points.All.Length, findings);
    }

    private void PassOver(Points points, int from, int end, List<Finding> findings)
    {
        for (var place = from; place < end && _incidents.FollowsKeys; place++)
        {
            if (points.All[place].Dimensions > 0)
            {
                _incidents.Pass(points, points.All[place], usual: null, findings);
            }
        }
    }

    /// <returns>Whether it is an alarm, which its key's incident has then seen.</returns>
    private bool DecideCandidate(in Candidate candidate, Points points, List<Finding> findings)
    {
        ref readonly var point = ref points.All[candidate.Window.Point];
        var window = candidate.Window;
        var score = candidate.Score.Score;

        // An explanation takes another search, so it comes before the ranking only where a rule needs it.
        var why = candidate.Explanation ?? (_detector.Rules.IsEmpty ? null : _explainer.Value.Explain(window.View));
        if (why is not null && _detector.AlarmFor(window, candidate.Position, score, why, point.Key) is null)
        {
            _tally[Counted.SetAside]++;
            return false;
        }

        if (RankOf(candidate, point) is not { } rank)
        {
            return false;
        }

        Alarm? alarm = null;
        if (_detector.Options.HasSummaries)
        {
            why ??= _explainer.Value.Explain(window.View);
            alarm = _detector.AlarmFor(window, candidate.Position, score, why, point.Key)!;
            if (_incidents.Of(point)?.Explains(alarm.Lead, usual: null) == true)
            {
                _tally[Counted.Ongoing]++;
                return false;
            }
        }

        var sequence = point.Key == point.Window ? window.Sequence : point.Number;
        if (Admit(point, sequence, window.Now, score, alarm, usual: null, out var suppressed))
        {
            var finding = _alerts.Build(points, candidate, rank, why ?? _explainer.Value.Explain(window.View));
            var alert = _incidents.NoteSent(finding.Alert with { Suppressed = suppressed }, point, alarm, usual: null);
            findings.Add(finding with { Alert = alert });
        }

        return true;
    }

    /// <summary>Null for a candidate that is outside the top, or that an earlier slide has reported.</summary>
    private int? RankOf(in Candidate candidate, in Point point)
    {
        var score = candidate.Score.Score;
        var ranks = _ranks[point.Window];
        if (candidate.SlideRank is not null && !ranks.IsNewInTop(candidate.Window, candidate.Position, score))
        {
            return null;
        }

        var rank = candidate.SlideRank ?? ranks.RankArrival(candidate.Window, score, _detector.Options.Top);
        if (rank > _detector.Options.Top)
        {
            _tally[Counted.Outranked]++;
            return null;
        }

        return rank;
    }

    /// <summary>Whether an alarm is sent: it must be news, and pass the cooldown.</summary>
    private bool Admit(
        in Point point, long sequence, long now, double score, Alarm? alarm, double[]? usual, out long? suppressed)
    {
        suppressed = null;
        var outcome = _incidents.IsNews(point, alarm) ? Counted.Alerts : Counted.Ongoing;
        if (outcome == Counted.Alerts && _detector.Options.Cooldown is { } length)
        {
            suppressed = _cooldowns[point.Key].Admit(length, sequence, now, score);
            outcome = suppressed is null ? Counted.Suppressed : outcome;
        }

        if (outcome != Counted.Alerts)
        {
            _incidents.Of(point)?.Note(alarm!, isSent: false, point.Origin.Time, usual);
        }

        _tally[outcome]++;
        return outcome == Counted.Alerts;
    }
}
