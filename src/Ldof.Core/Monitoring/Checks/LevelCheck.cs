using Ldof.Core.Incidents;
using Ldof.Core.Monitoring.Memory;

namespace Ldof.Core.Monitoring.Checks;

/// <summary>The mean of the latest values.</summary>
internal sealed class LevelCheck() : SeriesCheck(id: 2, AlertReason.Level, limit: 0.55, events: 16)
{
    public static LevelCheck Instance { get; } = new();

    public override RecentValues NewMemory() => new(Events);

    public override double Measure(Series series, Gauge gauge, out double expected)
    {
        gauge.Memory.Add(series.Value);
        expected = gauge.Window.Centre;
        return gauge.Memory.IsFull ? gauge.Memory.Mean : double.NaN;
    }

    public override double LevelOf(Series series, Gauge gauge, double expected) => gauge.Number;

    public override string Describe(in Departure departure, Wording words) =>
        $"{words.Is} {words.Value}, where about {words.Expected} is usual";
}
