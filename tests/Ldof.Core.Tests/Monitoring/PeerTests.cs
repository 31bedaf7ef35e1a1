using Ldof.Core.Tests.Support;
using static Ldof.Core.Tests.Support.TestMetric;

namespace Ldof.Core.Tests.Monitoring;

public class PeerTests
{
    private const double From = 2 * Day;

    private readonly TestMetric _noise = new(1, 1, 0);

    [Theory]
    [InlineData(6, 0)]
    [InlineData(20, 5)]
    [InlineData(70, 5)]
    public void A_host_that_leaves_a_wandering_fleet_is_found_only_with_peers(int hosts, double sizes)
    {
        double[] Values(int host, double time, double load) =>
            [load + (sizes * (host % 4)) + _noise.Normal(host == 3 && During(time, From, 3 * Hour) ? 9 : 0, 1)];

        var messages = Run(hosts, "all", Values);
        Assert.All(messages, message => Assert.Equal(("host-3", AlertReason.Peers), (message.Key, message.Reason)));
        Assert.InRange(TimeOf(messages[0]), From, From + Hour);
        Assert.InRange(TimeOf(Assert.Single(messages, each => !each.HasScore)), From + (3 * Hour), From + (5 * Hour));
        Assert.DoesNotContain(Run(hosts, peers: null, Values), message => message.Key == "host-3");
    }

    [Fact]
    public void Values_that_other_hosts_have_but_not_together_are_found_by_ldof_among_the_peers()
    {
        var own = new double[30];
        double[] Values(int host, double time, double load)
        {
            // The odd host drifts off the line, too slowly for its own past to tell.
            var requests = 100 + (own[host] = _noise.Normal(0.97 * own[host], 4));
            var drift = host == 3 && During(time, From, 3 * Hour) ? Math.Min(20, (time - From) / 2) : 0;
            return [requests, _noise.Normal((requests / 2) + load + drift, 1)];
        }

        var alert = Run(own.Length, "all", Values).First(each => each.Key == "host-3");
        Assert.Contains("its most similar peers", alert.Summary);
        Assert.InRange(TimeOf(alert), From, From + (2 * Hour));
    }

    [Fact]
    public void A_newcomer_that_is_unlike_its_fleet_alerts_with_no_past_of_its_own()
    {
        var messages = Run(12, "all", (host, time, load) =>
            host >= 10 && time < From ? [] : [load + _noise.Normal(host == 11 ? 40 : 0, 1)]);
        var alert = Assert.Single(messages, each => each.Id == each.Incident);
        Assert.Equal(("host-11", AlertReason.Peers), (alert.Key, alert.Reason));
        Assert.InRange(TimeOf(alert), From, From + 20);
    }

    /// <summary>The messages from the second day on, of hosts that share a load which wanders.</summary>
    private List<Alert> Run(int hosts, string? peers, Func<int, double, double, double[]> valuesOf)
    {
        var detector = new Detector(Presets.Monitor() with { Peers = peers });
        List<Alert> messages = [];
        var wander = 0.0;
        for (var time = 0.0; time < 2.5 * Day; time += 2)
        {
            wander = _noise.Normal(0.97 * wander, 1.5);
            for (var host = 0; host < hosts; host++)
            {
                if (valuesOf(host, time, 40 + wander) is { Length: > 0 } values)
                {
                    messages.AddRange(detector.Push(values, $"host-{host}", Start.AddMinutes(time)));
                }
            }
        }

        return messages.FindAll(message => TimeOf(message) > 1.5 * Day);
    }
}
