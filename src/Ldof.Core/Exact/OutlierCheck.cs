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
        DetectorDefinition detector, in Neighbourhood window, int position, double score, Explanation why)
    {
        var threshold = AlertThreshold.At(detector, window.Sequence).MinScore;
        var point = window.View[position];
        var largest = why.Shares.Max();
        List<Departure> driving = [];
        for (var j = 0; j < point.Length; j++)
        {
            var departure = new Departure(j, Instance, score * why.Shares[j], point[j], why.Expected[j]);
            var drives = why.Shares[j] == largest || (why.Shares[j] >= LeastShare && departure.Score >= threshold);
            if (drives && departure.CountsUnder(detector.Rules, window.Owner.Layout))
            {
                driving.Add(departure);
            }
        }

        return driving.Count == 0 ? null : new Alarm(score, [.. driving.OrderByDescending(each => each.Score)]);
    }

    public override string Describe(in Departure departure, Wording words) =>
        $"{words.Is} {words.Value}, where the most similar events have about {words.Expected}";
}
