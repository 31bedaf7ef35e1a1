using System.Runtime.CompilerServices;
using Ldof.Core.Monitoring.Memory;
using Ldof.Core.Numerics;
using Ldof.Core.State;
using static Ldof.Core.Monitoring.Memory.SlotHistory;

namespace Ldof.Core.Monitoring;

/// <summary>The median of a feature at this time on earlier days, or in earlier weeks.</summary>
/// <param name="Periods">How many of them had events at this time.</param>
internal readonly record struct Usual(int Periods, double Median)
{
    /// <summary>One earlier day may have been the odd one, so a season counts from the third.</summary>
    public bool IsKnown => Periods >= 2;
}

/// <summary>A place that a feature has gone to, to look for on earlier days.</summary>
internal readonly record struct Mark(double Level, int Sign)
{
    /// <summary>Whether it must have stayed there, which a brief spike has not.</summary>
    public bool IsLasting { get; init; }

    /// <summary>A spike that went more than this past the level does not count.</summary>
    public double Overshoot { get; init; } = double.MaxValue;

    /// <summary>Whether two days of the seven are enough, as a weekend is.</summary>
    public bool TakesFewDays { get; init; }

    public bool IsReachedIn(SlotHistory history, long slot)
    {
        var past = Sign * (history.At(slot, IsLasting ? 0 : Sign) - Level);
        return past >= 0 && (past <= Overshoot || Sign * (history.At(slot, -Sign) - Level) >= 0);
    }
}

/// <summary>What is usual for one feature at this time. It goes by most days, so one bad day leaves no echo.</summary>
internal sealed class Seasons
{
    public const long Forever = long.MaxValue / 2;
    public const int Days = 7;
    public const int SlotsPerWeek = Days * SlotsPerDay;

    /// <summary>How far apart a sparse key's events may be, and still count as at the same time.</summary>
    private const int FarthestReach = SlotsPerDay / 4;

    /// <summary>How many slots early or late a job may be that keeps no fixed time.</summary>
    private const int JobReach = 9;

    /// <summary>On how many days such a job must have run.</summary>
    private const int FewestJobDays = 4;

    /// <summary>It may be so many times as far from its runs as they are from each other.</summary>
    private const int JobSpread = 2;

    /// <summary>A few days are more than this share of them, rounded down.</summary>
    private const double FewDays = 0.3;

    private long _events;
    private double _low;
    private double _mean;
    private double _high;

    public SlotHistory History { get; } = new();

    /// <summary>The one that is being filled.</summary>
    public long Slot { get; private set; }

    /// <summary>How many slots to each side count as this time: one, or half of a sparse key's step.</summary>
    public int Reach { get; private set; } = 1;

    /// <summary>Whether the last event was the first of its slot.</summary>
    public bool IsNewSlot => _events == 1;

    /// <summary>The slots of trouble that has lasted over a day, which says nothing about the days after it.</summary>
    public (long From, long To) LeftOut { get; set; }

    public Usual Daily { get; private set; }

    public Usual Weekly { get; private set; }

    /// <summary>By the week if that is known, or else by the day; NaN if neither is.</summary>
    public double Best => Weekly.IsKnown ? Weekly.Median : Daily.IsKnown ? Daily.Median : double.NaN;

    /// <param name="level">Where the feature has been lately.</param>
    [MethodImpl(Hot.Inline)]
    public void Add(double value, long slot, double level)
    {
        if (slot != Slot || _events == 0)
        {
            MoveTo(slot, level);
            (_low, _mean, _high) = (value, value, value);
        }

        _low = double.MinNative(_low, value);
        _mean += (value - _mean) / ++_events;
        _high = double.MaxNative(_high, value);
    }

    /// <summary>Whether the feature goes as far as this on most days at this time, or in most weeks.</summary>
    public bool Reaches(in Mark mark)
    {
        Span<int> found = stackalloc int[Days];
        var (weeks, onTime, _) = Find(mark, SlotsPerWeek, found[..Weeks], Reach);
        if (weeks >= 2 && onTime > weeks / 2)
        {
            return true;
        }

        (var days, onTime, var near) = Find(mark, SlotsPerDay, found, Math.Max(Reach, JobReach));
        if (days >= 2 && onTime > (mark.TakesFewDays ? (int)((days - 1) * FewDays) : days / 2))
        {
            return true;
        }

        // A job that keeps no fixed time gets the room that its runs have taken, so a punctual one gets none.
        found[..near].Sort();
        return near >= FewestJobDays
            && Math.Max(found[0], -found[near - 1]) <= Reach + (JobSpread * (found[near - 1] - found[0]))
            && near >= Math.Min(days, FewestJobDays + Strays(mark));
    }

    public void Save(StateWriter state)
    {
        foreach (var number in (ReadOnlySpan<long>)[Slot, Reach, _events, LeftOut.From, LeftOut.To])
        {
            state.Write(number);
        }

        state.Write([_low, _mean, _high, Daily.Median, Weekly.Median]);
        state.Write(Daily.Periods);
        state.Write(Weekly.Periods);
        History.Save(state);
    }

    public void Load(StateReader state)
    {
        (Slot, Reach, _events) = (state.ReadTicks(), (int)state.ReadNumber(FarthestReach), state.ReadNumber());
        LeftOut = (state.ReadNumber(), state.ReadNumber());
        (_low, _mean, _high) = (state.ReadFinite(), state.ReadFinite(), state.ReadFinite());
        var (daily, weekly) = (state.ReadFinite(), state.ReadFinite());
        (Daily, Weekly) = (new((int)state.ReadNumber(Days), daily), new((int)state.ReadNumber(Weeks), weekly));
        History.Load(state);
    }

    /// <summary>Takes over the open slot of an earlier format, once the history has been filled.</summary>
    public void Adopt(long slot, long events, double low, double mean, double high)
    {
        MoveTo(slot, mean);
        (_events, _low, _mean, _high) = (events, low, mean, high);
    }

    /// <summary>On how many days it also went so far at quite another time, so that it may be here by chance.</summary>
    private int Strays(Mark mark) => Enumerable.Range(1, Days).Count(back =>
    {
        var first = Slot - (back * SlotsPerDay) + (2 * JobReach);
        var last = first + SlotsPerDay - (4 * JobReach);
        return mark.Sign * (History.Farthest(first, last, mark.Sign, mark.IsLasting) - mark.Level) >= 0;
    });

    private void MoveTo(long slot, double level)
    {
        // A slot that the next event does not follow had a wrong time, or summer time has ended.
        if (_events > 0 && slot > Slot)
        {
            History.Set(Slot, _low, _mean, _high, level);
            Reach = (int)Math.Clamp((slot - Slot) / 2, 1, FarthestReach);
        }

        (Slot, _events) = (slot, 0);
        (Daily, Weekly) = (MedianOver(SlotsPerDay, Days), MedianOver(SlotsPerWeek, Weeks));
    }

    [MethodImpl(Hot.Path)]
    private Usual MedianOver(int period, int periods)
    {
        Span<double> means = stackalloc double[periods];
        var count = 0;
        for (var slot = Slot - period; slot >= Slot - (periods * period); slot -= period)
        {
            var mean = History.At(slot, side: 0);
            for (var away = 1; away <= Reach && double.IsNaN(mean); away++)
            {
                mean = double.MaxNumber(History.At(slot - away, side: 0), History.At(slot + away, side: 0));
            }

            if (!double.IsNaN(mean) && Counts(slot, period))
            {
                var at = count++;
                for (; at > 0 && means[at - 1] > mean; at--)
                {
                    means[at] = means[at - 1];
                }

                means[at] = mean;
            }
        }

        return new Usual(count, count == 0 ? 0 : (means[(count - 1) / 2] + means[count / 2]) / 2);
    }

    /// <summary>What comes on the same day of most weeks is a season, however long it lasts.</summary>
    private bool Counts(long slot, int period) => period == SlotsPerWeek || slot < LeftOut.From || slot >= LeftOut.To;

    /// <summary>For each period that went so far within the reach, finds by how many slots it was off.</summary>
    private (int Periods, int OnTime, int Found) Find(in Mark mark, int period, Span<int> found, int reach)
    {
        var (periods, onTime, count) = (0, 0, 0);
        for (var slot = Slot - period; slot >= Slot - (found.Length * period); slot -= period)
        {
            if (!Counts(slot, period))
            {
                continue;
            }

            periods += double.IsNaN(History.Farthest(slot - Reach, slot + Reach, mark.Sign)) ? 0 : 1;
            for (var off = 0; off <= reach; off = off < 0 ? -off : -off - 1)
            {
                if (off >= -reach && mark.IsReachedIn(History, slot + off))
                {
                    found[count++] = off;
                    onTime += Math.Abs(off) <= Reach ? 1 : 0;
                    break;
                }
            }
        }

        return (periods, onTime, count);
    }
}
