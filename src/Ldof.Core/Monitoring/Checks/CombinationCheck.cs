using Ldof.Core.Batches;
using Ldof.Core.Incidents;
using Ldof.Core.Methods;
using Ldof.Core.Scoring;
using Ldof.Core.Windows;

namespace Ldof.Core.Monitoring.Checks;

/// <summary>How far an event's features are from going together as usual.</summary>
/// <param name="Lead">The feature with the largest share. Its score is 0 if its value is rare by itself.</param>
/// <param name="IsRemote">Whether the event is far from all others, for whatever reason.</param>
internal sealed record Combination(Departure Lead, bool IsRemote, Evidence Evidence);

/// <summary>Finds by LDOF an event whose values are each common, but do not go together.</summary>
internal sealed class CombinationCheck() : Check(id: 6, AlertReason.Combination)
{
    /// <summary>It starts once its window holds so many times k events.</summary>
    public const int WarmUp = 10;

    private const double LdofLimit = 7;
    private const double BlendLimit = 5;

    /// <summary>Neighbours count as at least so far apart, or rounded values would stand out.</summary>
    private const double LeastInnerDistance = 0.03;

    /// <summary>A value of a few steps matters only if one event in so many has it, as a switch's does.</summary>
    private const int EventsPerFlicker = 5;

    public static CombinationCheck Instance { get; } = new();

    /// <summary>Null for an event that is neither a broken combination nor remote.</summary>
    /// <param name="bands">Features that are far out but usual for the time have no share in it.</param>
    public static Combination? Look(in WindowView points, ReadOnlySpan<Band> bands, ArrivalScorer kernel, int k)
    {
        var blend = kernel.Score(points);
        var ldof = blend.KnnDistance / Math.Max(blend.InnerDistance, LeastInnerDistance);
        var score = Math.Min(ldof / LdofLimit, Gauge.HighestScore);
        if (score < Gauge.Pruned && blend.Score < BlendLimit)
        {
            return null;
        }

        var why = kernel.Explain(points);
        var counted = 1.0;
        for (var j = 0; j < bands.Length; j++)
        {
            counted -= bands[j].Has(Standing.UsualForTheTime | Standing.Returning) ? why.Shares[j] : 0;
        }

        var feature = Array.IndexOf(why.Shares, why.Shares.Max());
        var isRemote = blend.Score * counted >= BlendLimit;
        var isBroken = score * counted >= Gauge.Pruned && IsCommon(points, feature, why.Expected[feature], k);
        var value = points[points.Count - 1][feature];
        var lead = new Departure(feature, Instance, isBroken ? score * counted : 0, value, why.Expected[feature])
        {
            Terms = new SearchTerms(blend.KnnDistance, blend.InnerDistance, k, points.Count, Rank: 1),
        };
        return isRemote || isBroken ? new Combination(lead, isRemote, new(points, points.Count - 1, why)) : null;
    }

    /// <summary>The value was a common one, which the feature passes all the time, so it must stay there.</summary>
    public override bool IsAway(in Departure start, double value, in Band band) =>
        Math.Abs(value - start.Value) < start.Size / 4;

    public override string Describe(in Departure departure, Wording words) =>
        $"{words.Is} {words.Value}, where about {words.Expected} goes with its other features";

    /// <summary>A value that is rare by itself is for the other checks to judge, as they know its tail.</summary>
    private static bool IsCommon(in WindowView points, int feature, double expected, int k)
    {
        var value = points[points.Count - 1][feature];
        var (asHigh, asLow, step) = (0, 0, double.MaxValue);
        for (var position = 0; position < points.Count - 1; position++)
        {
            var other = points[position][feature];
            asHigh += other >= value ? 1 : 0;
            asLow += other <= value ? 1 : 0;
            step = other == value ? step : Math.Min(step, Math.Abs(other - value));
        }

        // Small counts meet by chance.
        var isFlicker = Math.Abs(value - expected) < Gauge.FewestSteps * step;
        return Math.Min(asHigh, asLow) >= (isFlicker ? points.Count / EventsPerFlicker : k);
    }
}
