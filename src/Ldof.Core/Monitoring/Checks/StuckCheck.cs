using Ldof.Core.Incidents;

namespace Ldof.Core.Monitoring.Checks;

/// <summary>How many times in a row the value has been repeated.</summary>
internal sealed class StuckCheck() : SeriesCheck(id: 5, AlertReason.Stuck, limit: 4, events: 1)
{
    /// <summary>Only a feature that seldom repeats itself more often than this can be stuck.</summary>
    private const double LivelyRepeats = 2;

    public override bool TryMeasure(FeatureWindows series, double value, out double number, out double expected)
    {
        expected = value;
        number = series.Repeats;
        return true;
    }

    public override double StepOf(FeatureWindows series) => 1;

    public override double RoomForRise(FeatureWindows series) => 1;

    public override bool Applies(FeatureWindows series, in Departure departure, double number, int sign) =>
        sign > 0 && series[this].MedianHigh <= LivelyRepeats;

    public override bool IsExcused(FeatureWindows series, in Departure departure, int sign) => false;

    public override string Describe(in Departure departure, Wording words) =>
        $"is stuck at {words.Value}, for {departure.Repeats} events in a row";

    public override string DescribeSettled(Wording words) => $"stays at {words.Value}";
}
