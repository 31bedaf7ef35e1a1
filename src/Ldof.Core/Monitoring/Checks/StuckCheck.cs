using Ldof.Core.Incidents;

namespace Ldof.Core.Monitoring.Checks;

/// <summary>How many times in a row the value has been repeated.</summary>
internal sealed class StuckCheck() : SeriesCheck(id: 5, AlertReason.Stuck, limit: 4, events: 1)
{
    /// <summary>Only a feature that seldom repeats itself more often than this can be stuck.</summary>
    private const double LivelyRepeats = 2;

    public static StuckCheck Instance { get; } = new();

    public override bool IsOfValue => false;

    public override bool HasDirection => false;

    public override double Measure(Series series, Gauge gauge, out double expected)
    {
        expected = series.Value;
        return series.Value == series.Earlier[0] ? gauge.Number + 1 : 0;
    }

    public override double StepOf(Series series) => 1;

    public override double Room(Series series, int sign) => 1;

    public override bool Applies(Series series, Gauge gauge, double expected, int sign) =>
        sign > 0 && gauge.Window.High.Median <= LivelyRepeats;

    public override bool IsExcused(Series series, in Sighting sighting) => false;

    public override double DetailOf(Gauge gauge) => gauge.Number + 1;

    public override string Describe(in Departure departure, Wording words) =>
        $"is stuck at {words.Value}, for {(long)departure.Detail} events in a row";

    public override string DescribeSettled(Wording words) => $"stays at {words.Value}";
}
