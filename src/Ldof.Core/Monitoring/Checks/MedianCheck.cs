using Ldof.Core.Incidents;
using Ldof.Core.Monitoring.Memory;

namespace Ldof.Core.Monitoring.Checks;

/// <summary>The median of the latest values, which routine spikes do not move.</summary>
internal sealed class MedianCheck() : SeriesCheck(id: 8, AlertReason.Level, limit: 1.5, events: 9)
{
    public override RecentValues NewMemory() => new(Events, keepsOrder: true);

    public override double Measure(Series series, Gauge gauge, out double expected)
    {
        gauge.Memory.Add(series.Value);
        expected = gauge.Window.Centre;
        return gauge.Memory.IsFull ? gauge.Memory.Median : double.NaN;
    }

    /// <summary>The median of a feature that is mostly 0 never moves, and then by a whole step.</summary>
    public override double StepOf(Series series) => Math.Max(series.Moves.Smallest, series.Moves.Usual / 2);

    /// <summary>One value can carry a median past a mark only if half of the others are past it.</summary>
    public override double Effort(Gauge gauge, double distance, int sign)
    {
        var mark = gauge.Number + (sign * distance);
        var past = 0;
        for (var age = 1; age < Events; age++)
        {
            past += sign * (gauge.Memory[age] - mark) >= 0 ? 2 : 0;
        }

        return past < Events - 1 ? double.PositiveInfinity
            : past > Events ? double.NegativeInfinity
            : sign * (mark - gauge.Memory[0]);
    }

    /// <summary>No lone value moves it, so a heavy tail needs no room.</summary>
    public override double Room(Series series, int sign) => 1;

    public override double LevelOf(Series series, Gauge gauge, double expected) => gauge.Number;

    /// <summary>Spikes that go twice as far are no excuse for a level.</summary>
    public override bool IsExcused(Series series, in Sighting sighting) => series.IsUsualNow(
        new Mark(sighting.Level, sighting.Sign) { Overshoot = Math.Abs(sighting.Level - sighting.Expected) },
        sighting.Expected,
        events: 1);

    public override string Describe(in Departure departure, Wording words) =>
        LevelCheck.Instance.Describe(departure, words);
}
