using System.Runtime.CompilerServices;
using Ldof.Core;
using Ldof.Core.Batches;
using Ldof.Core.Numerics;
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

    public bool WantsBands => true;

    /// <summary>Keeps each key's latest points, and the latest incidents.</summary>
    public static RunHistory Live(TimeProvider time) =>
        new(new SeriesTable(SeriesBytes, keepsWhole: false), new IncidentStore(MostLive, new DrawingBudget(time)));

    /// <summary>Keeps an outline of each key over a whole file, and the strongest incidents.</summary>
    public static RunHistory ForReport() =>
        new(new SeriesTable(SeriesBytes, keepsWhole: true), new IncidentStore(MostReported, budget: null));

    public void OnRestored(DetectorPartition partition, IReadOnlyList<Alert> open)
    {
        lock (Lock)
        {
            foreach (var alert in open)
            {
                incidents.Restore(alert, SeriesName.Of(partition, alert.Key));
            }
        }
    }

    public void OnBatch(in WatchedBatch batch)
    {
        var points = batch.Points;
        var partition = points.Context.Partition;
        var findings = DueFinding.ByKey(points, batch.Findings);
        lock (Lock)
        {
            // Key by key, which spares a look-up and a cold ring for each point.
            for (var places = points.Order.Places; !places.IsEmpty;)
            {
                var key = points.All[places[0]].Key.Name ?? "";
                var due = findings.Count > 0 && findings.TryGetValue(key, out var found) ? found : null;
                places = places[AddRun(batch, places, due)..];
            }

            foreach (var due in findings.Values)
            {
                AddFindings(due, arrived: int.MaxValue, partition);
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

    /// <summary>Takes each finding at its own point, as a run may be longer than its key's ring.</summary>
    /// <returns>How many of the first places are of one key, and were taken.</returns>
    [MethodImpl(Hot.Path)]
    private int AddRun(in WatchedBatch batch, ReadOnlySpan<int> places, Queue<DueFinding>? due)
    {
        var points = batch.Points;
        var all = points.All;
        var key = all[places[0]].Key;
        var ring = series.FindOrAdmit(batch, all[places[0]], hasAlert: due is not null);
        var scores = batch.Scores;
        var bands = batch.Bands;
        var taken = 0;
        for (; taken < places.Length && all[places[taken]].Key == key; taken++)
        {
            var place = places[taken];
            if (due is { Count: > 0 } && due.Peek().After <= place)
            {
                AddFindings(due, place, points.Context.Partition);
            }

            if (ring is not null)
            {
                series.GrowIfFull(ring);
                ref readonly var point = ref all[place];
                var score = scores[place];
                var band = bands.IsEmpty ? [] : bands[place].Span;
                ring.Add(Place.Of(point.Origin.Time, point.Origin.Position), score, points.OwnValuesOf(point), band);
            }
        }

        series.CountPoints(taken);
        return taken;
    }

    private void AddFindings(Queue<DueFinding> due, int arrived, DetectorPartition partition)
    {
        while (due.TryPeek(out var next) && next.After <= arrived)
        {
            var name = SeriesName.Of(partition, next.Finding.Alert.Key);
            incidents.Add(due.Dequeue().Finding, name, series.Find(name));
        }
    }
}
