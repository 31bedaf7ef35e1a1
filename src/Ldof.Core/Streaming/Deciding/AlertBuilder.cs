using System.IO.Hashing;
using System.Text;
using Ldof.Core.Monitoring;
using Ldof.Core.Monitoring.Deciding;
using Ldof.Core.Monitoring.Scoring;
using Ldof.Core.Options;
using Ldof.Core.Scoring;
using Ldof.Core.Streaming.Keys;
using Ldof.Core.Streaming.Preparing;
using Ldof.Core.Streaming.Scoring;

namespace Ldof.Core.Streaming.Deciding;

/// <summary>The one place where a scored point becomes an alert.</summary>
internal sealed class AlertBuilder(DetectorDefinition detector, DetectorPartition partition)
{
    /// <summary>Tells a key from others in an id.</summary>
    public static string HashOf(KeyHandle key) => $"{XxHash3.HashToUInt64(Encoding.UTF8.GetBytes(key.Name ?? "")):x16}";

    /// <summary>The fields that every message has.</summary>
    public Alert Start(KeyHandle? key, in EventOrigin origin) => new()
    {
        Detector = detector.Name,
        Source = partition.SourceAt(origin.Position),
        IdSuffix = key is null ? null : IdSuffix(key, origin),
        Key = key?.Name,
        Time = origin.Time is { } ticks ? new DateTime(ticks, DateTimeKind.Utc) : null,
    };

    /// <param name="own">The event's own values, shown in place of the point's last ones, which may be means.</param>
    public Alert Build(
        KeyHandle key, in EventOrigin origin, ReadOnlySpan<double> own, PointScore score, int rank, Evidence evidence)
    {
        var why = evidence.Explanation;
        return Start(key, origin) with
        {
            Score = score.Score,
            KnnDistance = score.KnnDistance,
            InnerDistance = score.InnerDistance,
            Rank = rank,
            K = detector.Options.K,
            WindowSize = evidence.Points.Count,
            Features = Features(key, evidence.Points[evidence.Position], own, why.Expected, why.Shares),
        };
    }

    public Finding Build(Points points, in Candidate candidate, int rank, Explanation why)
    {
        ref readonly var arrival = ref points.All[candidate.Window.Point];
        var kept = candidate.SlideRank is null ? null : candidate.Window.Events[candidate.Position];
        var origin = kept?.Origin ?? arrival.Origin;
        var own = kept is null ? points.OwnValuesOf(arrival) : kept.Unsmoothed;
        var evidence = new Evidence(candidate.Window.View, candidate.Position, why);
        var alert = Build(arrival.Key, origin, own, candidate.Score, rank, evidence);
        return new Finding(alert, origin, evidence) { Trigger = arrival.Trigger };
    }

    /// <summary>For the monitor. Its search terms are those of the feature and way that lead.</summary>
    public Finding Build(Points points, in Point point, Alarm alarm, in MonitorScore found)
    {
        var evidence = alarm.Lead.Way == Way.Combination && found.Combination is { } combination
            ? new Evidence(combination.Points, combination.Points.Count - 1, combination.Explanation)
            : null;
        var (expected, shares) = evidence is null
            ? Explain(alarm, found.Recent!)
            : (evidence.Explanation.Expected, evidence.Explanation.Shares);
        var terms = alarm.Lead.Terms;
        var alert = Start(point.Key, point.Origin) with
        {
            Score = alarm.Score,
            KnnDistance = terms.Distance,
            InnerDistance = terms.Yardstick,
            Rank = terms.Rank,
            K = terms.K,
            WindowSize = terms.WindowSize,
            Features = Features(point.Key, points.ValuesOf(point), points.OwnValuesOf(point), expected, shares),
        };
        return new Finding(alert, point.Origin, evidence) { Trigger = point.Trigger };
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

    private List<AlertFeature> Features(
        KeyHandle key, ReadOnlySpan<double> scored, ReadOnlySpan<double> own, double[] expected, double[] shares)
    {
        var names = detector.NamesOf(key.Layout);
        double[] values = [.. scored[..^own.Length], .. own];
        var smoothed = detector.Options.Smooth > 1 ? scored.ToArray() : null;
        var features = values.Select(
            (value, j) => new AlertFeature(names[j], value, expected[j], shares[j]) { Smoothed = smoothed?[j] });
        return [.. features.OrderByDescending(feature => feature.Share)];
    }

    /// <summary>One record may be the source of many elements, and may close the intervals of many keys.</summary>
    private string? IdSuffix(KeyHandle key, in EventOrigin origin)
    {
        if (detector.Intervals is null)
        {
            return detector.Options.HasElements ? $"#{origin.Element}" : null;
        }

        var start = new DateTimeOffset(origin.Time ?? 0, TimeSpan.Zero).ToUnixTimeMilliseconds();
        return $"@{start}-{HashOf(key)}";
    }
}
