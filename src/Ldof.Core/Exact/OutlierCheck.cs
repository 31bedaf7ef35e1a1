using Ldof.Core.Batches;
using Ldof.Core.Incidents;
using Ldof.Core.Options;
using Ldof.Core.Scoring;

namespace Ldof.Core.Exact;

/// <summary>Names the features that set a whole point apart from its neighbours.</summary>
internal sealed class OutlierCheck() : Check(id: 7, AlertReason.Outlier)
{
    /// <summary>A feature with a smaller share of the distance has no part of its own in an outlier.</summary>
    private const double LeastShare = 0.25;

    public static OutlierCheck Instance { get; } = new();

    /// <summary>Null for a point that passed the threshold only by departures that the rules set aside.</summary>
    public static Alarm? AlarmFor(
        DetectorDefinition detector, in Neighbourhood window, int position, PointScore terms, Explanation why, int rank)
    {
        var score = terms.Score;
        var threshold = AlertThreshold.At(detector, window.Sequence).MinScore;
        var point = window.View[position];
        var largest = why.Shares.Max();
        List<Departure> driving = [];
        for (var j = 0; j < point.Length; j++)
        {
            var departure = new Departure(j, Instance, score * why.Shares[j], point[j], why.Expected[j])
            {
                Terms = new(
                    terms.KnnDistance, terms.InnerDistance, detector.Options.K, window.View.Count, Math.Max(1, rank)),
            };
            var drives = why.Shares[j] == largest || (why.Shares[j] >= LeastShare && departure.Score >= threshold);
            if (drives && departure.CountsUnder(detector.Rules, window.Owner.Layout))
            {
                driving.Add(departure);
            }
        }

        return driving.Count == 0 ? null : new Alarm(score, [.. driving.OrderByDescending(each => each.Score)]);
    }

    /// <summary>It is back once it has come half the way, and moved at all.</summary>
    public override bool IsAway(in Departure start, double value, in Band band)
    {
        var gap = start.Sign * (value - start.Expected);
        return start.Sign == 0 ? value == start.Value : gap > start.Size / 2 || gap > 4 * Math.Abs(value - start.Value);
    }

    public override string Describe(in Departure departure, Wording words) =>
        $"{words.Is} {words.Value}, where the most similar events have about {words.Expected}";
}
