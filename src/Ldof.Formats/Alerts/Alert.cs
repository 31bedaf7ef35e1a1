using Ldof.Core.Scoring;

namespace Ldof.Formats.Alerts;

/// <summary>An event that does not belong, and why.</summary>
internal sealed record Alert
{
    public required RecordSource Source { get; init; }

    public string? Key { get; init; }

    /// <summary>In UTC.</summary>
    public DateTime? Time { get; init; }

    public required PointScore Score { get; init; }

    public required int Rank { get; init; }

    public required int K { get; init; }

    public required int WindowSize { get; init; }

    /// <summary>Alerts that a cooldown held back since the key's last one; null without a cooldown.</summary>
    public long? Suppressed { get; init; }

    /// <summary>Largest share first.</summary>
    public required IReadOnlyList<AlertFeature> Features { get; init; }

    /// <summary>The event as UTF-8 JSON; null when it is too large to embed.</summary>
    public byte[]? Event { get; init; }

    public static DateTime? TimeFrom(long? ticks) => ticks is { } utc ? new DateTime(utc, DateTimeKind.Utc) : null;
}

internal readonly record struct AlertFeature(string Name, double Value, double Expected, double Share)
{
    /// <summary>Largest share first; equal shares keep the order of the names.</summary>
    /// <param name="own">
    /// The event's own values, to show in place of the point's last ones, which may be running means.
    /// </param>
    public static AlertFeature[] List(
        IReadOnlyList<string> names, ReadOnlySpan<double> point, ReadOnlySpan<double> own, Explanation explanation)
    {
        point = (double[])[.. point[..^own.Length], .. own];
        var features = new AlertFeature[point.Length];
        for (var j = 0; j < features.Length; j++)
        {
            features[j] = new AlertFeature(names[j], point[j], explanation.Expected[j], explanation.Shares[j]);
        }

        return [.. features.OrderByDescending(feature => feature.Share)];
    }
}
