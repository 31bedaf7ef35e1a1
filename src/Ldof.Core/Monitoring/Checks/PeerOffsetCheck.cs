using Ldof.Core.Incidents;
using Ldof.Core.Monitoring.Memory;

namespace Ldof.Core.Monitoring.Checks;

/// <summary>
/// The value less its peers' centre at that moment, so what the whole fleet does drops out, and so does a host's
/// being larger than the others. A median of the latest passes over peers whose news is one event behind.
/// </summary>
internal sealed class PeerOffsetCheck() : SeriesCheck(id: 11, AlertReason.Peers, limit: 1, events: 5)
{
    public override bool IsOfValue => false;

    public override RecentValues NewMemory() => new(Events, keepsOrder: true);

    public override double Measure(Series series, Gauge gauge, out double expected)
    {
        expected = series.Peers.Centre + gauge.Window.Centre;
        if (double.IsNaN(series.Peers.Centre))
        {
            return double.NaN;
        }

        gauge.Memory.Add(series.Value - series.Peers.Centre);
        return gauge.Memory.Median;
    }

    public override double Room(Series series, int sign) => 1;

    public override string Describe(in Departure departure, Wording words) =>
        $"{words.Is} {words.Value}, where about {words.Expected} goes with its peers";
}
