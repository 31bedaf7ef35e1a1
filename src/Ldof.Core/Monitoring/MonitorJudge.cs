using Ldof.Core.Batches;
using Ldof.Core.Incidents;
using Ldof.Core.Methods;
using Ldof.Core.Monitoring.Checks;
using Ldof.Core.Options;
using Ldof.Core.State;

namespace Ldof.Core.Monitoring;

/// <summary>Has each key's judge weigh its candidates, and explains their alerts.</summary>
internal sealed class MonitorJudge(DetectorDefinition detector, PerKey<KeyJudge> judges, AlertBuilder alerts) : IJudge
{
    public Counted? Judge(in Reading reading, IncidentTracker? incident) => judges[reading.Point.Key]
        .Judge(reading, (MonitorCandidate)reading.Candidate!, detector.MinScoreAt(reading.Point.Number), incident!);

    public bool Follow(in Reading reading) => judges[reading.Point.Key].Follow(reading);

    /// <summary>Its search terms are those of the feature and check that lead.</summary>
    public Finding Describe(in Reading reading)
    {
        var (key, origin, alarm) = (reading.Point.Key, reading.Point.Origin, reading.Candidate!.Alarm!);
        var found = ((MonitorCandidate)reading.Candidate).Found;
        var evidence = alarm.Lead.Check is CombinationCheck && found.Combination is { } combination
            ? new Evidence(combination.Points, combination.Points.Count - 1, combination.Explanation)
            : null;
        var (expected, shares) = evidence is null
            ? Explain(alarm, found.Recent!)
            : (evidence.Explanation.Expected, evidence.Explanation.Shares);
        var alert = alerts.Build(key, origin, alarm.Score, alarm.Lead.Terms) with
        {
            Features = alerts.Features(key, reading.Values.Span, reading.OwnValues.Span, expected, shares),
        };
        return new Finding(alert, origin, evidence);
    }

    /// <summary>A feature that has no part in the alarm is expected to stay where it just was.</summary>
    private static (double[] Expected, double[] Shares) Explain(Alarm alarm, double[] recent)
    {
        double[] expected = [.. recent];
        var shares = new double[recent.Length];
        var total = alarm.Departures.Sum(departure => departure.Score);
        foreach (var departure in alarm.Departures)
        {
            expected[departure.Feature] = departure.Expected;
            shares[departure.Feature] = departure.Score / total;
        }

        return (expected, shares);
    }
}
