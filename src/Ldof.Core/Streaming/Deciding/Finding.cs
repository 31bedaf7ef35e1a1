using System.IO.Hashing;
using System.Text;
using Ldof.Core.Options;
using Ldof.Core.Scoring;
using Ldof.Core.Streaming.Keys;

namespace Ldof.Core.Streaming.Deciding;

/// <summary>A point at its place in the set that it was scored in, and how it compares with its neighbours.</summary>
internal sealed record Evidence(IPoints Points, int Position, Explanation Explanation);

/// <summary>An alert with what lies behind it, which is valid for as long as its batch.</summary>
internal sealed record Finding(Alert Alert, EventOrigin Origin, Evidence Evidence)
{
    /// <summary>The position of the record whose arrival brought it about.</summary>
    public long Trigger { get; init; }
}

/// <summary>The one place where a scored point becomes an alert.</summary>
internal sealed class AlertBuilder(DetectorDefinition detector, DetectorPartition partition)
{
    /// <param name="own">The event's own values, shown in place of the point's last ones, which may be means.</param>
    public Alert Build(
        KeyHandle key, in EventOrigin origin, ReadOnlySpan<double> own, PointScore score, int rank, Evidence evidence)
    {
        var names = detector.NamesOf(key.Layout);
        double[] values = [.. evidence.Points[evidence.Position][..^own.Length], .. own];
        var explanation = evidence.Explanation;
        var features = values.Select(
            (value, j) => new AlertFeature(names[j], value, explanation.Expected[j], explanation.Shares[j]));
        return new Alert
        {
            Detector = detector.Name,
            Source = partition.SourceAt(origin.Position),
            IdSuffix = IdSuffix(key, origin),
            Key = key.Name,
            Time = origin.Time is { } ticks ? new DateTime(ticks, DateTimeKind.Utc) : null,
            Score = score.Score,
            KnnDistance = score.KnnDistance,
            InnerDistance = score.InnerDistance,
            Rank = rank,
            K = detector.Options.K,
            WindowSize = evidence.Points.Count,
            Features = [.. features.OrderByDescending(feature => feature.Share)],
        };
    }

    /// <summary>One record may be the source of many elements, and may close the intervals of many keys.</summary>
    private string? IdSuffix(KeyHandle key, in EventOrigin origin)
    {
        if (detector.Intervals is null)
        {
            return detector.Options.Unnest.Count > 0 ? $"#{origin.Element}" : null;
        }

        var start = new DateTimeOffset(origin.Time ?? 0, TimeSpan.Zero).ToUnixTimeMilliseconds();
        return $"@{start}-{XxHash3.HashToUInt64(Encoding.UTF8.GetBytes(key.Name ?? "")):x16}";
    }
}
