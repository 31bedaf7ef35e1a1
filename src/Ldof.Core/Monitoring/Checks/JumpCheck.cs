using Ldof.Core.Incidents;

namespace Ldof.Core.Monitoring.Checks;

/// <summary>The value less the median of the last three only, which a daily wave hardly moves.</summary>
internal sealed class JumpCheck() : SeriesCheck(id: 1, AlertReason.Change, limit: 1, events: 1)
{
    public static JumpCheck Instance { get; } = new();

    public override double Measure(Series series, Gauge gauge, out double expected)
    {
        var earlier = series.Earlier;
        var (a, b, c) = (earlier[0], earlier[Math.Min(1, earlier.Count - 1)], earlier[Math.Min(2, earlier.Count - 1)]);
        expected = double.MaxNative(double.MinNative(a, b), double.MinNative(double.MaxNative(a, b), c));
        return series.Value - expected;
    }

    /// <summary>A jump back to where the feature was before is none.</summary>
    public override bool Applies(Series series, Gauge gauge, double expected, int sign) =>
        sign * (series.Value - series.Before) >= Math.Abs(gauge.Number) / 2;

    public override string Describe(in Departure departure, Wording words) =>
        ChangeCheck.Instance.Describe(departure, words);
}
