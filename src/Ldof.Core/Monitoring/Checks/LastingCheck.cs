using Ldof.Core.Incidents;
using Ldof.Core.Monitoring.Memory;

namespace Ldof.Core.Monitoring.Checks;

/// <summary>
/// A long mean of how far the values are from what is usual for their time, as a small departure that lasts says as
/// much as a large brief one. It leaves the large ones to the other checks, or it would remember each for long.
/// </summary>
internal sealed class LastingCheck() : SeriesCheck(id: 9, AlertReason.Season, limit: 1, events: 24)
{
    public override RecentValues NewMemory() => new(Events);

    public override double Measure(Series series, Gauge gauge, out double expected)
    {
        var usual = series.Seasons.Weekly.IsKnown ? series.Seasons.Weekly : series.Seasons.Daily;
        expected = usual.Median;
        if (!series.HasTime || usual.Periods == 0 || Math.Abs(series.Value - expected) > series.Jumps.Width)
        {
            return double.NaN;
        }

        gauge.Memory.Add(series.Value - expected);
        return gauge.Memory.IsFull ? gauge.Memory.Mean : double.NaN;
    }

    public override bool Applies(Series series, Gauge gauge, double expected, int sign) =>
        !double.IsNaN(series.Usual) && base.Applies(series, gauge, expected, sign);

    public override double LevelOf(Series series, Gauge gauge, double expected) => expected + gauge.Number;

    public override bool IsExcused(Series series, in Sighting sighting) => series.IsUsualNow(
        new Mark(sighting.Level, sighting.Sign) { TakesFewDays = !series.Seasons.Weekly.IsKnown },
        sighting.Expected,
        Events);

    public override string Describe(in Departure departure, Wording words) =>
        $"{words.Is} {words.Value}, where about {words.Expected} is usual at this time";
}
