using Ldof.Core;
using Ldof.Core.Streaming.Deciding;
using Ldof.Pipeline.Watching;
using Ldof.Web.Recording;

namespace Ldof.Web;

/// <summary>A record of what the pipeline found, bounded however long it runs, for the live page or a report.</summary>
internal sealed class RunHistory : IDetectionWatcher
{
    private RunHistory(IScoreTimeline scores, IAlertStore alerts)
    {
        Scores = scores;
        Alerts = alerts;
    }

    public IScoreTimeline Scores { get; }

    public IAlertStore Alerts { get; }

    public RecentRejections Rejections { get; } = new();

    /// <summary>Keeps the last minutes' scores and the latest alerts.</summary>
    public static RunHistory Live(TimeProvider time) => new(new ScoresBySecond(time), new LatestAlerts(time));

    /// <summary>Keeps scores against row for a whole file, and its strongest alerts.</summary>
    public static RunHistory ForReport() => new(new ScoresByRow(), new StrongestAlerts());

    public void OnScores(RecordSource first, ReadOnlySpan<double> scores, TimeSpan latency) =>
        Scores.Add(first.Position, scores);

    /// <summary>The page lists what fired, and not what was resolved.</summary>
    public void OnAlert(Alert alert, Evidence? evidence)
    {
        if (alert.Status != AlertStatus.Resolved)
        {
            AlertScene? scene = evidence is null
                ? null
                : new AlertScene(alert, evidence.Points, evidence.Position, evidence.Explanation);
            Alerts.Add(alert, scene, Scores.PlaceOf(alert.Source.Position));
        }
    }

    public void OnRejected(RecordSource source, Rejection rejection) => Rejections.Add(source, rejection);
}
