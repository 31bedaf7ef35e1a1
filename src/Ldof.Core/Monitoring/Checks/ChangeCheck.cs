using Ldof.Core.Incidents;

namespace Ldof.Core.Monitoring.Checks;

/// <summary>The value less the median of the events before it.</summary>
internal sealed class ChangeCheck() : SeriesCheck(id: 0, AlertReason.Change, limit: 0.85, events: 1)
{
    public static ChangeCheck Instance { get; } = new();

    public override double Measure(Series series, Gauge gauge, out double expected)
    {
        expected = series.Before;
        return series.Value - expected;
    }

    public override string Describe(in Departure departure, Wording words) =>
        $"{(departure.Sign > 0 ? "rose" : "fell")} to {words.Value} from about {words.Expected}";
}
