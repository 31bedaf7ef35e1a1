using Ldof.Core.Incidents;
using Ldof.Core.Monitoring.Memory;

namespace Ldof.Core.Monitoring.Checks;

/// <summary>
/// The feature's part in the key's LDOF among its peers, which finds values that no other peer has together. It also
/// judges a newcomer, which has no past to go by.
/// </summary>
internal sealed class PeerLdofCheck() : SeriesCheck(id: 12, AlertReason.Peers, limit: 1.4, events: 5)
{
    /// <summary>The root of the LDOF that scores 1 for a newcomer.</summary>
    private const double NewcomerDistance = 6;

    public override bool IsOfValue => false;

    public override RecentValues NewMemory() => new(Events, keepsOrder: true);

    public override double Measure(Series series, Gauge gauge, out double expected)
    {
        expected = series.Peers.Nearest;
        if (double.IsNaN(series.Peers.Distance))
        {
            return double.NaN;
        }

        gauge.Memory.Add(series.Peers.Distance);
        return gauge.Memory.IsFull ? gauge.Memory.Median : double.NaN;
    }

    /// <summary>A distance of 1 is that of the peers from each other.</summary>
    public override double StepOf(Series series) => 1;

    public override double Room(Series series, int sign) => 1;

    public override double? FirstYardstick(Series series) => series.Peers.IsNewcomer ? NewcomerDistance : null;

    public override bool Applies(Series series, Gauge gauge, double expected, int sign) =>
        sign * gauge.Number > 0 && sign * series.Peers.Distance >= Math.Abs(gauge.Number) / 2;

    public override string Describe(in Departure departure, Wording words) =>
        $"{words.Is} {words.Value}, where its most similar peers have about {words.Expected}";
}
