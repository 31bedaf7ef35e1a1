using Ldof.Core.Incidents;
using Ldof.Core.Monitoring.Memory;

namespace Ldof.Core.Monitoring.Checks;

/// <summary>
/// The mean of the latest values less their medians at this time on earlier days, or in earlier weeks.
/// </summary>
internal sealed class SeasonCheck(int id, double limit, int events, bool isWeekly)
    : SeriesCheck(id, AlertReason.Season, limit, events)
{
    public static SeasonCheck Day { get; } = new(id: 3, limit: 1.1, events: 4, isWeekly: false);

    public static SeasonCheck Week { get; } = new(id: 4, limit: 1, events: 4, isWeekly: true);

    public override RecentValues NewMemory() => new(Events);

    public override double Measure(Series series, Gauge gauge, out double expected)
    {
        var usual = isWeekly ? series.Seasons.Weekly : series.Seasons.Daily;
        expected = usual.Median;
        if (!series.HasTime || usual.Periods == 0)
        {
            return double.NaN;
        }

        gauge.Memory.Add(series.Value - expected);
        return gauge.Memory.Mean;
    }

    public override bool Applies(Series series, Gauge gauge, double expected, int sign) =>
        (isWeekly ? series.Seasons.Weekly : series.Seasons.Daily).IsKnown
            && base.Applies(series, gauge, expected, sign);

    /// <summary>That a value is rare for the time of day is answered by a few days, such as a weekend.</summary>
    public override bool IsExcused(Series series, in Sighting sighting) => series.IsUsualNow(
        new Mark(sighting.Level, sighting.Sign) { TakesFewDays = !isWeekly }, sighting.Expected, events: 1);

    public override string Describe(in Departure departure, Wording words) =>
        $"{words.Is} {words.Value}, where about {words.Expected} is usual at this time of "
        + (isWeekly ? "the week" : "day");
}
