using Ldof.Core.Incidents;
using Ldof.Core.Monitoring.Memory;
using static Ldof.Core.Monitoring.Memory.SlotHistory;

namespace Ldof.Core.Monitoring.Checks;

/// <summary>
/// A peak that comes in these hours nearly every day, or every week, and has not come. No single value shows that, as
/// the feature is as low just before and after its job.
/// </summary>
internal sealed class MissedJobCheck() : FeatureCheck(id: 13, AlertReason.Season)
{
    /// <summary>The slots in which the peak is looked for on earlier days.</summary>
    private const int JobSlots = 12;

    /// <summary>How many slots early or late it may be today.</summary>
    private const int GraceSlots = 6;

    private const int SlotsPerLook = 3;

    /// <summary>How many times the feature's usual range of moves a peak must be high for a score of 1.</summary>
    private const double Limit = 4;

    /// <summary>A job that is late is no emergency, however large it is.</summary>
    private const double HighestScore = 2.5;

    /// <summary>What is missing of the peak must be so many times the most that has come of it.</summary>
    private const double TimesToday = 3;

    private const int FewestDays = 4;

    /// <summary>On one day in so many, it may have peaked in the hours around as well.</summary>
    private const int DaysPerStray = 3;

    public static MissedJobCheck Instance { get; } = new();

    public override bool HasLasted => true;

    /// <summary>Null for most events, as it looks only now and then.</summary>
    public static Departure? Look(Series series, int feature)
    {
        var seasons = series.Seasons;
        if (seasons.Slot % SlotsPerLook != 0 || !seasons.Daily.IsKnown || seasons.Reach > GraceSlots
            || Math.Abs(seasons.Slot - series.MissedIn) <= JobSlots + GraceSlots)
        {
            return null;
        }

        var (history, last) = (seasons.History, seasons.Slot - GraceSlots - 1);
        var first = last - JobSlots + 1;
        var today = Math.Max(history.Farthest(first - GraceSlots, seasons.Slot - 1, sign: 1), series.Value);
        var yardstick = Limit * series.Noise;
        var peak = double.MaxNumber(
            PeakOf(seasons, first, last, SlotsPerDay, Seasons.Days, today + yardstick),
            PeakOf(seasons, first, last, Seasons.SlotsPerWeek, Weeks, today + yardstick));
        var level = Math.Min(series.Before, seasons.Best);
        if (!(peak - today > TimesToday * (today - level)) || HasGap(seasons, first - GraceSlots)
            || series.Episodes.HasTrouble)
        {
            return null;
        }

        series.MissedIn = seasons.Slot;
        var score = Math.Min(Gauge.InYardsticks(peak - today, yardstick), HighestScore);
        return new Departure(feature, Instance, score, series.Value, peak)
        {
            Terms = new SearchTerms(peak - today, (peak - today) / score, K: 1, Seasons.Days + 1, Rank: 1),
        };
    }

    public override string Describe(in Departure departure, Wording words) =>
        $"{words.Is} {words.Value}, and has not had its usual rise to about {words.Expected} in these hours";

    /// <summary>
    /// What all weeks reached, or all days but one; NaN if that is no more than the least, or may be chance, as it is
    /// for what also comes in the hours around. A few days or weeks must agree on the time too.
    /// </summary>
    private static double PeakOf(Seasons seasons, long first, long last, int period, int periods, double least)
    {
        var (history, isDaily) = (seasons.History, period == SlotsPerDay);
        var (spare, lowest, count) = (isDaily ? 1 : 0, double.PositiveInfinity, 0);
        for (var back = period; back <= periods * period; back += period)
        {
            var peak = history.Farthest(first - back, last - back, sign: 1);
            (lowest, count) = peak > least ? (Math.Min(lowest, peak), count + 1) : (lowest, count);
            if (peak <= least && --spare < 0)
            {
                return double.NaN;
            }
        }

        return count >= (isDaily ? FewestDays : periods)
            && IsJob(history, first, last, period, periods, count, mark: (least + lowest) / 2)
            ? lowest
            : double.NaN;
    }

    /// <param name="count">In how many of the periods it passed the mark in these slots.</param>
    private static bool IsJob(SlotHistory history, long first, long last, int period, int periods, int count, double mark)
    {
        var backs = Enumerable.Range(1, periods).Select(each => each * period).ToList();
        bool Peaks(long from, long to) => history.Farthest(from, to, sign: 1) > mark;
        var around = backs.Count(back => Peaks(first - back - JobSlots, first - back - 1))
            + backs.Count(back => Peaks(last - back + 1, last - back + JobSlots));
        var isPunctual = Enumerable.Range(0, JobSlots).Any(
            at => count == backs.Count(back => Peaks(first - back + at, first - back + at + 1)));
        return period == SlotsPerDay
            ? around <= count / DaysPerStray && (isPunctual || count >= periods - 1)
            : around == 0 && isPunctual;
    }

    /// <summary>The job may have run while nothing was heard.</summary>
    private static bool HasGap(Seasons seasons, long first)
    {
        for (var slot = first; slot < seasons.Slot; slot++)
        {
            if (double.IsNaN(seasons.History.Farthest(slot - seasons.Reach, slot + seasons.Reach - 1, sign: 1)))
            {
                return true;
            }
        }

        return false;
    }
}
