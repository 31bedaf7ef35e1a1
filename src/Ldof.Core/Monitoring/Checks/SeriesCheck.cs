using Ldof.Core.Monitoring.Memory;

namespace Ldof.Core.Monitoring.Checks;

/// <summary>A check that makes a number of each value of a feature, and compares it with its earlier numbers.</summary>
/// <param name="limit">How many yardsticks make a score of 1.</param>
/// <param name="events">How many go into one number.</param>
internal abstract class SeriesCheck(int id, AlertReason reason, double limit, int events) : FeatureCheck(id, reason)
{
    public double Limit => limit;

    public int Events => events;

    /// <summary>What it keeps of each feature besides its window, which is saved with that.</summary>
    public virtual RecentValues? NewMemory() => null;

    /// <summary>The number for the feature's newest value; NaN while it has none.</summary>
    public abstract double Measure(Series series, Gauge gauge, out double expected);

    /// <summary>The least by which its number can move.</summary>
    public virtual double StepOf(Series series) => series.Moves.Smallest / Math.Sqrt(events);

    /// <summary>How much farther the newest value would have had to go to move the number so far.</summary>
    public virtual double Effort(Gauge gauge, double distance, int sign) => distance * events;

    /// <summary>What its limit is multiplied by for this event.</summary>
    public virtual double Room(Series series, int sign) => series.Moves.RoomFor(series, sign);

    /// <summary>What its number is measured by, from 0, before its window is warm; null if it waits.</summary>
    public virtual double? FirstYardstick(Series series) => null;

    /// <summary>A number may be far out because of earlier values. This one must have its part in it.</summary>
    public virtual bool Applies(Series series, Gauge gauge, double expected, int sign) =>
        sign * (series.Value - expected) >= Math.Abs(gauge.Number - gauge.Window.Centre) / 2;

    /// <summary>Where the feature is as this check sees it, to compare with earlier days.</summary>
    public virtual double LevelOf(Series series, Gauge gauge, double expected) => series.Value;

    /// <summary>Whether it is usual for the time.</summary>
    public virtual bool IsExcused(Series series, in Sighting sighting) =>
        series.IsUsualNow(new Mark(sighting.Level, sighting.Sign), sighting.Expected, events);

    /// <summary>A figure for its sentence.</summary>
    public virtual double DetailOf(Gauge gauge) => 0;
}
