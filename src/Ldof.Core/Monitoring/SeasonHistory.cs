using System.Runtime.CompilerServices;
using Ldof.Core.Numerics;
using Ldof.Core.State;
using static Ldof.Core.Monitoring.MonitorConstants;

namespace Ldof.Core.Monitoring;

/// <summary>
/// One key's last weeks, as each feature's low, mean and high in each slot of local time. It answers with medians over
/// the days, so one bad day leaves no echo on the next.
/// </summary>
internal sealed class SeasonHistory(int features)
{
    public const int MostSlots = (Weeks * SlotsPerWeek) + FarthestReach;

    private const int SlotsPerDay = (int)(TimeSpan.TicksPerDay / SlotTicks);
    private const int SlotsPerWeek = 7 * SlotsPerDay;
    private const int FarthestReach = SlotsPerDay / 4;

    // A row is a slot's number, and then these three for each feature.
    private const int Low = 1;
    private const int Mean = 2;
    private const int High = 3;
    private const int PerFeature = 3;

    private readonly RowLog _slots = new(1 + (PerFeature * features), MostSlots);
    private readonly double[] _open = new double[1 + (PerFeature * features)];
    private long _openEvents;

    public UsualRange[] Daily { get; } = new UsualRange[features];

    public UsualRange[] Weekly { get; } = new UsualRange[features];

    /// <summary>Each feature's usual value at this time, if that is known. An array is never changed.</summary>
    public double[]? Usual { get; private set; }

    [MethodImpl(Hot.Path)]
    public void Add(ReadOnlySpan<double> values, long localTime)
    {
        var slot = localTime / SlotTicks;
        if (_openEvents == 0 || slot != _open[0])
        {
            MoveTo(slot);
        }

        _openEvents++;
        for (var j = 0; j < values.Length; j++)
        {
            var row = _open.AsSpan(PerFeature * j);
            if (_openEvents == 1)
            {
                row.Slice(Low, PerFeature).Fill(values[j]);
            }

            row[Low] = double.MinNative(row[Low], values[j]);
            row[Mean] += (values[j] - row[Mean]) / _openEvents;
            row[High] = double.MaxNative(row[High], values[j]);
        }
    }

    public void Save(StateWriter state, bool whole)
    {
        state.Write(_openEvents);
        state.Write(_open);
        _slots.Save(state, whole);
    }

    public void Load(StateReader state)
    {
        _openEvents = state.ReadNumber();
        state.ReadFinite(_open);
        _slots.Load(state);
        LookBack();
    }

    private void MoveTo(long slot)
    {
        if (_openEvents > 0 && slot > _open[0])
        {
            _slots.Append(_open);
        }
        else
        {
            // The clock was wrong, or summer time has ended.
            _slots.Truncate(FirstFrom(slot));
        }

        _open[0] = slot;
        _openEvents = 0;
        LookBack();
    }

    private void LookBack()
    {
        // A job may start a little late, and a sparse key's events may not fall at the same times each day.
        var gap = _slots.Count > 0 ? _open[0] - _slots[_slots.Count - 1][0] : 0;
        var reach = Math.Clamp(Math.Floor(gap / 2), 1, FarthestReach);
        LookBack(SlotsPerDay, Days, reach, Daily);
        LookBack(SlotsPerWeek, Weeks, reach, Weekly);
        var best = Weekly[0].IsKnown ? Weekly : Daily;
        Usual = best[0].IsKnown ? Array.ConvertAll(best, range => range.Median) : null;
    }

    [MethodImpl(Hot.Path)]
    private void LookBack(int period, int periods, double reach, UsualRange[] ranges)
    {
        Span<(int First, int Nearest, int End)> found = stackalloc (int, int, int)[periods];
        var count = 0;
        for (var back = 1; back <= periods; back++)
        {
            found[count] = Around(_open[0] - (back * period), reach);
            count += found[count].End > found[count].First ? 1 : 0;
        }

        Span<double> lows = stackalloc double[count];
        Span<double> means = stackalloc double[count];
        Span<double> highs = stackalloc double[count];
        for (var j = 0; j < ranges.Length; j++)
        {
            var at = PerFeature * j;
            for (var i = 0; i < count; i++)
            {
                means[i] = _slots[found[i].Nearest][at + Mean];
                lows[i] = means[i];
                highs[i] = means[i];
                for (var index = found[i].First; index < found[i].End; index++)
                {
                    lows[i] = double.MinNative(lows[i], _slots[index][at + Low]);
                    highs[i] = double.MaxNative(highs[i], _slots[index][at + High]);
                }
            }

            ranges[j] = UsualRange.Of(lows, means, highs);
        }
    }

    [MethodImpl(Hot.Path)]
    private (int First, int Nearest, int End) Around(double slot, double reach)
    {
        var first = FirstFrom(slot - reach);
        var nearest = first;
        var end = first;
        for (; end < _slots.Count && _slots[end][0] <= slot + reach; end++)
        {
            if (Math.Abs(_slots[end][0] - slot) < Math.Abs(_slots[nearest][0] - slot))
            {
                nearest = end;
            }
        }

        return (first, nearest, end);
    }

    [MethodImpl(Hot.Path)]
    private int FirstFrom(double slot)
    {
        var low = 0;
        var high = _slots.Count;
        while (low < high)
        {
            var middle = (low + high) / 2;
            if (_slots[middle][0] < slot)
            {
                low = middle + 1;
            }
            else
            {
                high = middle;
            }
        }

        return low;
    }
}
