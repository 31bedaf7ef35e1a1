using Ldof.Core.Incidents;

namespace Ldof.Core.Monitoring.Checks;

/// <summary>The mean of the latest values.</summary>
internal sealed class LevelCheck() : SeriesCheck(Index, AlertReason.Level, limit: 0.55, events: 16)
{
    public const int Index = 2;

    public override bool TryMeasure(FeatureWindows series, double value, out double number, out double expected)
    {
        expected = series[this].Centre;
        number = series.Recent.MeanWith(value, Events);
        return series.Recent.Count >= Events;
    }

    public override string Describe(in Departure departure, Wording words) =>
        $"{words.Is} {words.Value}, where about {words.Expected} is usual";
}
