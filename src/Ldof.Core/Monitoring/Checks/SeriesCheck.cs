using Ldof.Core.Incidents;

namespace Ldof.Core.Monitoring.Checks;

/// <summary>A check that makes a number of each value of a feature, and compares it with its earlier numbers.</summary>
/// <param name="limit">How many yardsticks make a score of 1.</param>
/// <param name="events">How many go into one number.</param>
internal abstract class SeriesCheck(int id, AlertReason reason, double limit, int events) : Check(id, reason)
{
    /// <summary>In the order of their ids, by which each feature keeps their windows.</summary>
    public static SeriesCheck[] All { get; } =
    [
        new ChangeCheck(),
        new JumpCheck(),
        new LevelCheck(),
        new DayCheck(),
        new WeekCheck(),
        new StuckCheck(),
    ];

    public double Limit => limit;

    public int Events => events;

    /// <summary>False while the series is too short for it.</summary>
    public abstract bool TryMeasure(FeatureWindows series, double value, out double number, out double expected);

    /// <summary>The least by which its number can move.</summary>
    public virtual double StepOf(FeatureWindows series) => series.SmallestStep / Math.Sqrt(events);

    /// <summary>What a rise's limit is multiplied by.</summary>
    public virtual double RoomForRise(FeatureWindows series) => series.RoomForLoneRise();

    /// <summary>A number may be far out because of earlier values. This one must have its part in it.</summary>
    public virtual bool Applies(FeatureWindows series, in Departure departure, double number, int sign) =>
        GoesThatWay(departure, sign) && departure.Size >= Math.Abs(number - series[this].Centre) / 2;

    /// <summary>It takes most days to excuse a value, or an outage would excuse the next.</summary>
    public virtual bool IsExcused(FeatureWindows series, in Departure departure, int sign) =>
        series.IsWithin(series.Daily, departure, sign, rare: false)
        || series.IsWithin(series.Weekly, departure, sign, rare: false);

    protected static bool GoesThatWay(in Departure departure, int sign) =>
        departure.Sign == sign && departure.Size > FeatureWindows.Rounding * Math.Abs(departure.Value);
}
