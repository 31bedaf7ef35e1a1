using System.IO.Hashing;
using System.Text;
using Ldof.Core.Batches;
using Ldof.Core.Incidents;
using Ldof.Core.Options;
using Ldof.Core.Scoring;
using Ldof.Core.State;

namespace Ldof.Core.Methods;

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

    /// <summary>For a point that was scored as a whole.</summary>
    /// <param name="own">The event's own values, shown in place of the point's last ones, which may be means.</param>
    public Alert Build(
        KeyHandle key, in EventOrigin origin, ReadOnlySpan<double> own, PointScore score, int rank, Evidence evidence)
    {
        var (points, position, why) = evidence;
        var terms = new SearchTerms(score.KnnDistance, score.InnerDistance, detector.Options.K, points.Count, rank);
        return Build(key, origin, score.Score, terms) with
        {
            Features = Features(key, points[position], own, why.Expected, why.Shares),
        };
    }

    /// <summary>For departures of single features. Its search terms are those of the one that leads.</summary>
    /// <param name="why">Set if that one comes from a search among whole points.</param>
    public Alert Build(in Reading reading, Alarm alarm, Explanation? why = null)
    {
        var expected = reading.Bands.IsEmpty
            ? reading.Values.ToArray()
            : Array.ConvertAll(reading.Bands.ToArray(), band => band.Expected);
        var shares = new double[expected.Length];
        var total = alarm.Departures.Sum(departure => departure.Score);
        foreach (var departure in alarm.Departures)
        {
            expected[departure.Feature] = departure.Expected;
            shares[departure.Feature] = total > 0 ? departure.Score / total : 1.0 / alarm.Departures.Length;
        }

        var key = reading.Point.Key;
        return Build(key, reading.Point.Origin, alarm.Score, alarm.Lead.Terms) with
        {
            Features = Features(
                key, reading.Values.Span, reading.OwnValues.Span, why?.Expected ?? expected, why?.Shares ?? shares),
        };
    }

    private Alert Build(KeyHandle key, in EventOrigin from, double score, SearchTerms terms) => Start(key, from) with
    {
        Score = score,
        KnnDistance = terms.Distance,
        InnerDistance = terms.Yardstick,
        Rank = terms.Rank,
        K = terms.K,
        WindowSize = terms.WindowSize,
    };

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
