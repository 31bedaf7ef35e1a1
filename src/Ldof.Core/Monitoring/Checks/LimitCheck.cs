using Ldof.Core.Batches;
using Ldof.Core.Incidents;
using Ldof.Core.Monitoring.Memory;
using Ldof.Core.Numerics;
using Ldof.Core.Options;
using static Ldof.Core.Monitoring.Memory.SlotHistory;

namespace Ldof.Core.Monitoring.Checks;

/// <summary>A feature that has reached its <c>--limit</c>, or has passed where it turns and is heading there.</summary>
internal sealed class LimitCheck() : Check(id: 14, AlertReason.Limit)
{
    /// <summary>It has passed its turn once it has gone this part of the way from there to the limit.</summary>
    private const double LeastProgress = 0.1;

    /// <summary>One block in so many may have gone farther than where it usually turns.</summary>
    private const int BlocksPerOvershoot = 50;

    /// <summary>The pace is that of two stretches in a row, each this part of the horizon.</summary>
    private const int StretchesPerHorizon = 24;

    /// <summary>The longest of the stretches is so many times the shortest.</summary>
    private const int LongestStretch = 4;

    public static LimitCheck Instance { get; } = new();

    /// <summary>
    /// Its score is in thresholds: the judge makes it that of a warning, or at the limit a critical one.
    /// </summary>
    public static Departure? Look(Series series, int feature, FeatureLimit limit, TimeSpan horizon)
    {
        var sign = limit.SideFrom(series.Home);
        var levels = series.Levels;
        if (sign * (series.OwnValue - limit.Value) >= 0)
        {
            // One that has always been past its limit is measured from there, or noise would turn its direction.
            var home = sign * Math.Min(sign * series.Home, sign * limit.Value);
            var usual = levels.IsWarm && sign * (levels.Centre - limit.Value) < 0 ? levels.Centre : home;
            return Found(Severities.CriticalFactor, usual, seconds: 0);
        }

        if (!series.HasTime || !levels.IsWarm || sign * (series.Value - levels.Side(sign).Median) <= 0)
        {
            return null;
        }

        var seconds = sign * (limit.Value - series.Value) / Pace(series.Seasons, sign, horizon);
        if (!(seconds > 0 && seconds <= horizon.TotalSeconds))
        {
            return null;
        }

        var turn = TurnOf(levels, sign);
        var reached = Math.Min(sign * series.Value, sign * series.Before);
        return reached - (sign * turn) > LeastProgress * sign * (limit.Value - turn) ? Found(1, turn, seconds) : null;

        Departure Found(double score, double expected, double seconds) =>
            new(feature, Instance, score, series.OwnValue, expected)
            {
                Detail = seconds,
                Mark = limit.Value,
                Terms = new SearchTerms(
                    Math.Abs(
                        series.Value - expected), Math.Abs(limit.Value - expected), levels.K, levels.Blocks + 1, 1),
            };
    }

    /// <summary>It is over once it is back to where it usually is, or turns.</summary>
    public override bool IsAway(in Departure start, double value, in Band band) =>
        start.Sign * (value - start.Expected) > (start.Detail > 0 ? 0 : start.Size / 2);

    public override string Describe(in Departure departure, Wording words) => departure.Detail > 0
        ? $"{words.Is} {words.Value}, and will reach {Wording.Exact(departure.Mark)} in about "
            + Wording.Duration(TimeSpan.FromSeconds(departure.Detail))
        : $"{words.Is} {words.Value}, and has reached its limit of {Wording.Exact(departure.Mark)}";

    /// <summary>
    /// Towards the limit, in a second. It is the slower of two stretches, so a single step is no pace, and the first
    /// length of stretch over which there is any, so a feature that climbs in stairs has one.
    /// </summary>
    private static double Pace(Seasons seasons, int sign, TimeSpan horizon)
    {
        var shortest = Math.Clamp(horizon.Ticks / StretchesPerHorizon / SlotTicks, 2 * seasons.Reach, SlotsPerDay);
        for (var slots = shortest; slots <= LongestStretch * shortest; slots *= 2)
        {
            var (now, between, before) = (MeanAt(0), MeanAt(slots), MeanAt(2 * slots));
            if (Math.Min(now - between, between - before) is > 0 and var rise)
            {
                return rise / TimeSpan.FromTicks(slots * SlotTicks).TotalSeconds;
            }
        }

        return double.NaN;

        double MeanAt(long back) => sign * seasons.History.Farthest(
            seasons.Slot - back - (2 * seasons.Reach), seasons.Slot - back - 1, sign, ofMeans: true);
    }

    /// <summary>The farthest that it went before its present climb, but for the odd overshoot.</summary>
    private static double TurnOf(BlockWindow levels, int sign)
    {
        var blocks = levels.Blocks;
        while (blocks > 1 && sign * (levels.End(blocks - 1, -sign) - levels.Centre) > 0)
        {
            blocks--;
        }

        Span<double> ends = stackalloc double[blocks];
        for (var block = 0; block < blocks; block++)
        {
            ends[block] = -sign * levels.End(block, sign);
        }

        return -sign * Selection.Place(ends, blocks / BlocksPerOvershoot);
    }
}
