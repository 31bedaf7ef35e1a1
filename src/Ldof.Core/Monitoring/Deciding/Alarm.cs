using Ldof.Core.Scoring;

namespace Ldof.Core.Monitoring.Deciding;

/// <summary>An event that passed the threshold.</summary>
/// <param name="Score">Of the whole event.</param>
/// <param name="Departures">The features that had a part in it, the strongest first. There is at least one.</param>
internal sealed record Alarm(double Score, Departure[] Departures)
{
    /// <summary>A feature with a smaller share of the distance has no part of its own in an outlier.</summary>
    private const double LeastShare = 0.25;

    public Departure Lead => Departures[0];

    /// <summary>For a method that scores the point as a whole. Null if no feature that drives it counts.</summary>
    public static Alarm? OfOutlier(
        double score, double threshold, ReadOnlySpan<double> point, Explanation why, Func<Departure, bool> counts)
    {
        var largest = why.Shares.Max();
        List<Departure> driving = [];
        for (var j = 0; j < point.Length; j++)
        {
            var departure = new Departure(j, Way.Outlier, score * why.Shares[j], point[j], why.Expected[j]);
            var drives = why.Shares[j] == largest || (why.Shares[j] >= LeastShare && departure.Score >= threshold);
            if (drives && counts(departure))
            {
                driving.Add(departure);
            }
        }

        return driving.Count == 0 ? null : new Alarm(score, [.. driving.OrderByDescending(each => each.Score)]);
    }
}
