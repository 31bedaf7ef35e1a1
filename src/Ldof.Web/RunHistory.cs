using Ldof.Core;
using Ldof.Core.Streaming.Deciding;
using Ldof.Core.Streaming.Preparing;
using Ldof.Pipeline.Watching;
using Ldof.Web.Recording;

namespace Ldof.Web;

/// <summary>A record of what one detector saw, bounded however long it runs, for the live page or a report.</summary>
internal sealed class RunHistory(SeriesTable series, IncidentStore incidents) : IDetectionWatcher
{
    public const int MostLive = 1000;
    public const int MostReported = 250;
    public const int SeriesBytes = 32 * 1024 * 1024;

    /// <summary>Hold it to read the series and the incidents.</summary>
    public Lock Lock { get; } = new();

    public SeriesTable Series => series;

    public IncidentStore Incidents => incidents;

    public RecentRejections Rejections { get; } = new();

    /// <summary>Of the first point; null until there is one.</summary>
    public Place? First { get; private set; }

    public Place? Latest { get; private set; }

    /// <summary>Keeps each key's latest points, and the latest incidents.</summary>
    public static RunHistory Live(TimeProvider time) =>
        new(new SeriesTable(SeriesBytes, keepsWhole: false), new IncidentStore(MostLive, new DrawingBudget(time)));

    /// <summary>Keeps an outline of each key over a whole file, and the strongest incidents.</summary>
    public static RunHistory ForReport() =>
        new(new SeriesTable(SeriesBytes, keepsWhole: true), new IncidentStore(MostReported, budget: null));

    /// <summary>Takes each finding at its own point, as the batch may be longer than a key's ring.</summary>
    public void OnBatch(in WatchedBatch batch)
    {
        var points = batch.Points;
        var partition = points.Context.Partition;
        lock (Lock)
        {
            var next = 0;
            foreach (var finding in batch.Findings)
            {
                for (; next < points.All.Length && !IsDue(finding, points, next); next++)
                {
                    series.Add(batch, next, hasAlert: IsOwn(points.All[next], finding));
                }

                var name = SeriesName.Of(partition, finding.Alert.Key);
                incidents.Add(finding, name, series.Find(name));
            }

            for (; next < points.All.Length; next++)
            {
                series.Add(batch, next, hasAlert: false);
            }

            if (points.All is [var first, ..] and [.., var last])
            {
                First ??= Place.Of(first.Origin.Time, first.Origin.Position);
                Latest = Place.Of(last.Origin.Time, last.Origin.Position);
            }

            if (points.Context.IsLast)
            {
                incidents.Leave(partition);
            }
        }
    }

    public void OnRejected(RecordSource source, Rejection rejection) => Rejections.Add(source, rejection);

    /// <summary>Whether the finding came about before the next point. Positions need not rise.</summary>
    private static bool IsDue(Finding finding, Points points, int next)
    {
        if (finding.Alert is { Reason: AlertReason.Silence } or { Outcome: IncidentOutcome.Forgotten })
        {
            var arrivals = points.Arrivals;
            return arrivals.GetValueOrDefault(points.All[next].Trigger) >= arrivals.GetValueOrDefault(finding.Trigger);
        }

        return next > 0 && IsOwn(points.All[next - 1], finding);
    }

    /// <summary>One record may close several of a key's intervals, which only their times tell apart.</summary>
    private static bool IsOwn(in Point point, Finding finding) =>
        point.Trigger == finding.Trigger && point.Key.Name == finding.Alert.Key
        && !(point.Origin.Position == finding.Origin.Position && point.Origin.Time < finding.Origin.Time);
}
