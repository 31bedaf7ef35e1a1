using Ldof.Core.Batches;
using Ldof.Core.Incidents;
using Ldof.Core.Methods;
using Ldof.Core.Monitoring.Checks;
using Ldof.Core.Options;
using Ldof.Core.State;

namespace Ldof.Core.Monitoring;

/// <summary>Takes what the checks found in an event through the rules and the threshold, as one score.</summary>
internal sealed class MonitorJudge(DetectorDefinition detector, PerKey<JointScore> joints, AlertBuilder alerts) : IJudge
{
    public Counted? Judge(in Reading reading, IncidentTracker? incident)
    {
        var (candidate, layout) = ((MonitorCandidate)reading.Candidate!, reading.Point.Key.Layout);
        var threshold = detector.MinScoreAt(reading.Point.Number);
        var byRules = candidate.Departures.Where(each => each.Check is not LimitCheck).ToLookup(Counts);
        List<Departure> counted = [.. byRules[true]];
        var combination = candidate.Combination is { } found && Counts(found.Lead) ? found : null;
        var score = joints[reading.Point.Key].Next(counted, combination is { IsRemote: true }, reading.Point.Number);
        if (combination?.Lead is { Score: >= Gauge.Pruned } lead && lead.Score > score)
        {
            score = Lead(counted, lead);
        }

        // A limit is the user's own rule, so no other sets it aside, and it alone says how bad it is.
        var limits = candidate.Departures.Where(each => each.Check is LimitCheck).OrderBy(each => each.Score).ToList();
        foreach (var limit in limits)
        {
            score = Math.Max(threshold, Lead(counted, limit with { Score = limit.Score * detector.Options.MinScore }));
        }

        candidate.Score = score;
        if (score < threshold || counted.Count == 0)
        {
            return byRules[false].Any(each => each.Score >= threshold) ? Counted.SetAside : Counted.UnderThreshold;
        }

        var headlines = (Severities.Of(score, detector) == AlertSeverity.Critical ? Headlines.Critical : 0)
            | (limits.Count == 0 ? 0 : counted[0].Detail > 0 ? Headlines.NearLimit : Headlines.AtLimit)
            | (reading.Point.HasLateRecords && counted[0].Sign < 0 ? Headlines.LateRecords : 0);
        candidate.Alarm = new Alarm(score, [.. counted]) { Headlines = headlines };
        return null;

        bool Counts(Departure departure) => departure.CountsUnder(detector.Rules, layout);
    }

    /// <summary>Its search terms are those of the feature and check that lead.</summary>
    public Finding Describe(in Reading reading)
    {
        var candidate = (MonitorCandidate)reading.Candidate!;
        var evidence = candidate.Alarm!.Lead.Check is CombinationCheck ? candidate.Combination!.Evidence : null;
        return new Finding(
            alerts.Build(reading, candidate.Alarm, evidence?.Explanation), reading.Point.Origin, evidence);
    }

    private static double Lead(List<Departure> departures, Departure lead)
    {
        departures.RemoveAll(each => each.Feature == lead.Feature);
        departures.Insert(0, lead);
        return lead.Score;
    }
}
