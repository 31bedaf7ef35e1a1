using Ldof.Core.Batches;
using Ldof.Core.Incidents;
using Ldof.Core.Methods;
using Ldof.Core.Options;
using Ldof.Core.Scoring;
using Ldof.Core.State;

namespace Ldof.Core.Exact;

/// <summary>Takes a point that passed the threshold through the rules and the ranking.</summary>
internal sealed class ExactJudge(
    DetectorDefinition detector, PerKey<KeyRanker> ranks, AlertBuilder alerts, Lazy<ArrivalScorer> kernel) : IJudge
{
    public Counted? Judge(in Reading reading, IncidentTracker? incident)
    {
        var outlier = (Outlier)reading.Candidate!;
        return Rules(outlier) ?? Rank(outlier) ?? WayBack(outlier, incident);
    }

    public Finding Describe(in Reading reading)
    {
        var outlier = (Outlier)reading.Candidate!;
        var kept = outlier.IsOnArrival ? null : outlier.Window.Events[outlier.Position];
        var origin = kept?.Origin ?? reading.Point.Origin;
        var own = kept is null ? reading.OwnValues.Span : kept.Unsmoothed;
        var evidence = new Evidence(outlier.Window.View, outlier.Position, Explain(outlier));
        var alert = alerts.Build(reading.Point.Key, origin, own, outlier.Terms, outlier.Rank, evidence);
        return new Finding(alert, origin, evidence);
    }

    private Counted? Rules(Outlier outlier) =>
        detector.Rules.IsEmpty || AlarmOf(outlier) is not null ? null : Counted.SetAside;

    private Counted? Rank(Outlier outlier)
    {
        var ranker = ranks[outlier.Window.Owner];
        if (!outlier.IsOnArrival)
        {
            return ranker.IsNewInTop(outlier.Window, outlier.Position, outlier.Score) ? null : Counted.ReportedBefore;
        }

        outlier.Rank = ranker.RankArrival(outlier.Window, outlier.Score, detector.Options.Top);
        return outlier.Rank <= detector.Options.Top ? null : Counted.Outranked;
    }

    private Counted? WayBack(Outlier outlier, IncidentTracker? incident) =>
        detector.Options.HasSummaries && AlarmOf(outlier)!.Lead is var lead
        && incident?.Explains(lead) == true
            ? Counted.Ongoing
            : null;

    private Alarm? AlarmOf(Outlier outlier) => outlier.Alarm ??= OutlierCheck.AlarmFor(
        detector, outlier.Window, outlier.Position, outlier.Terms, Explain(outlier), outlier.Rank);

    private Explanation Explain(Outlier outlier) => outlier.Explanation ??= kernel.Value.Explain(outlier.Window.View);
}
