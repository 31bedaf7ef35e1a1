using System.Runtime.CompilerServices;
using Ldof.Core.Incidents;
using Ldof.Core.Monitoring.Checks;
using Ldof.Core.Numerics;
using Ldof.Core.Scoring;
using Ldof.Core.Windows;
using static Ldof.Core.Monitoring.MonitorConstants;

namespace Ldof.Core.Monitoring;

/// <summary>Finds by LDOF an event whose values are each common, but do not go together.</summary>
internal sealed class CombinationScorer(ScoringOptions options, Lazy<ArrivalScorer> kernel)
{
    /// <summary>Null for an event that is neither a broken combination nor remote.</summary>
    /// <param name="excused">Features that are far out, but usual for the time. Their shares do not count.</param>
    [MethodImpl(Hot.Path)]
    public CombinationScore? Score(in WindowView points, HashSet<int> excused)
    {
        var blend = kernel.Value.Score(points);
        var ldof = blend.KnnDistance / Math.Max(blend.InnerDistance, LeastInnerDistance);
        var score = Math.Min(ldof / LdofLimit, HighestScore);
        return score < Pruned && blend.Score < BlendLimit ? null : Explain(points, blend, score, excused);
    }

    private CombinationScore? Explain(in WindowView points, PointScore blend, double score, HashSet<int> excused)
    {
        var why = kernel.Value.Explain(points);
        var feature = Array.IndexOf(why.Shares, why.Shares.Max());
        var counted = 1 - excused.Sum(each => why.Shares[each]);
        var isRemote = blend.Score * counted >= BlendLimit;
        var isBroken = score * counted >= Pruned && IsCommon(points, feature, why.Expected[feature]);
        if (!isRemote && !isBroken)
        {
            return null;
        }

        var value = points[points.Count - 1][feature];
        var lead = new Departure(
            feature, CombinationCheck.Instance, isBroken ? score * counted : 0, value, why.Expected[feature])
        {
            Terms = new SearchTerms(blend.KnnDistance, blend.InnerDistance, options.K, points.Count, Rank: 1),
        };
        return new CombinationScore(lead, isRemote, points, why);
    }

    /// <summary>A value that is rare by itself is for the other ways to judge, as they know its tail.</summary>
    private bool IsCommon(in WindowView points, int feature, double expected)
    {
        var value = points[points.Count - 1][feature];
        var asHigh = 0;
        var asLow = 0;
        var step = double.MaxValue;
        for (var position = 0; position < points.Count - 1; position++)
        {
            var other = points[position][feature];
            asHigh += other >= value ? 1 : 0;
            asLow += other <= value ? 1 : 0;
            step = other == value ? step : Math.Min(step, Math.Abs(other - value));
        }

        // Small counts meet by chance. One step matters only to a feature that often takes it, such as a switch.
        var isFlicker = Math.Abs(value - expected) < FewestSteps * step;
        return Math.Min(asHigh, asLow) >= (isFlicker ? points.Count / 5 : options.K);
    }
}
