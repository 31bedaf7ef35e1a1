using System.Runtime.CompilerServices;
using Ldof.Core.Numerics;
using Ldof.Core.State;

namespace Ldof.Core.Monitoring.Memory;

/// <summary>One feature's last three weeks, as its low, mean and high in each ten minutes of local time.</summary>
internal sealed class SlotHistory
{
    public const long SlotTicks = 10 * TimeSpan.TicksPerMinute;
    public const int SlotsPerDay = (int)(TimeSpan.TicksPerDay / SlotTicks);
    public const int Weeks = 3;
    public const int MostBytes = Days * (DayOfSlots.Bytes + 56);

    private const int Days = (7 * Weeks) + 1;

    /// <summary>By the day's number, so a wrong date displaces one day and no more.</summary>
    private readonly DayOfSlots[] _days = new DayOfSlots[Days];

    /// <param name="side">-1 for the low, 0 for the mean and 1 for the high.</param>
    /// <returns>NaN for a slot that had no event.</returns>
    [MethodImpl(Hot.Inline)]
    public double At(long slot, int side)
    {
        var (day, within) = Math.DivRem((ulong)slot, SlotsPerDay);
        ref readonly var page = ref _days[day % Days];
        return page.Number == (long)day && page.Exists ? page.At((int)within, side) : double.NaN;
    }

    /// <summary>The farthest that any of these slots went, or their means; NaN if none had an event.</summary>
    public double Farthest(long first, long last, int sign, bool ofMeans = false)
    {
        var farthest = double.NaN;
        for (var slot = first; slot <= last; slot++)
        {
            farthest = double.MaxNumber(farthest, sign * At(slot, ofMeans ? 0 : sign));
        }

        return sign * farthest;
    }

    /// <param name="level">Where the feature is these days, near which the numbers are kept most exactly.</param>
    public void Set(long slot, double low, double mean, double high, double level)
    {
        var (day, within) = Math.DivRem(slot, SlotsPerDay);
        ref var page = ref _days[day % Days];
        if (page.Number != day || !page.Exists)
        {
            page = new DayOfSlots(day, NumberCode.Around(level, Math.Max(high - level, level - low)));
        }

        page.Set((int)within, low, mean, high);
    }

    public void Save(StateWriter state)
    {
        state.Write(_days.Count(page => page.Exists));
        foreach (var page in _days.Where(page => page.Exists))
        {
            page.Save(state);
        }
    }

    public void Load(StateReader state)
    {
        for (var left = state.ReadNumber(Days); left > 0; left--)
        {
            var page = DayOfSlots.Load(state);
            _days[page.Number % Days] = page;
        }
    }
}
