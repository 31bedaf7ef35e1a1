using System.Text.Json;
using Ldof.Core;
using Ldof.Core.Batches;
using Ldof.Core.Options;
using Ldof.Formats.Files;
using Ldof.Host.Parsing;
using Ldof.Triage;

namespace Ldof.Host.Demo;

/// <summary>
/// The monitor and triage on a made-up fleet. In each round some hosts have a hiccup, and then one slows down and takes
/// its zone with it.
/// </summary>
internal sealed class FleetScenario : IDemoScenario
{
    private const int HoursInRound = 18;
    private const int HostsInZone = 20;
    private const int Origin = 7;
    private const int StormMinutes = 40;

    /// <summary>Minutes of a round.</summary>
    private const int StormAt = (16 * 60) + 5, FirstHiccup = 5 * 60, HiccupEvery = 53;

    private static readonly string[] Zones = ["east", "north", "west"];
    private static readonly DateTime Start = new(2026, 3, 9, 0, 0, 0, DateTimeKind.Utc);

    private readonly Random _random = new(1);
    private int _minute;

    public string Topic => "pings";

    public string Description => $"generated pings of {Zones.Length * HostsInZone} made-up hosts";

    /// <summary>A minute of the fleet's time.</summary>
    public int LiveRate => Zones.Length * HostsInZone;

    public TriageOptions Triage => new() { PagesPerDay = 2 };

    public List<DetectorDefinition> Detectors(SettingValues settings) => IDemoScenario.Own(
        "fleet", settings, [Presets.Monitor("ping_ms") with { KeyFields = ["zone", "host"], TimeField = "time" }]);

    public IEnumerable<EventFile> NextRound() => Enumerable.Range(0, HoursInRound)
        .Select(_ => IDemoScenario.FileOf(Enumerable.Range(0, 60).SelectMany(_ => Pings(_minute++))));

    public (List<Alert> Shown, string Title) ForTable(List<Alert> alerts) =>
        ([.. alerts.OrderBy(message => message.Time)], $"The {alerts.Count} messages");

    public string Summary(IReadOnlyList<Counters> counters, List<Alert> alerts) => $"""

        In {counters[0].Valid:N0} events, the worker saw {counters[0][Counted.Resolved]} incidents come and go.
        Triage sent {alerts.DistinctBy(message => message.Incident).Count()} stories, and its budget held back the rest.
        The data is generated, with faults that neither was told of:
          about once an hour  one host has a hiccup
          at {Start.AddMinutes(StormAt):HH:mm}            {NameOf(Origin)} slows down, and then all of zone {Zones[0]}

        Try next:
          ldof demo --scenario fleet --live  the same, running on, with the fleet's page
          ldof tune FILE                     a config for your own records

        """;

    private static string NameOf(int host) => $"host-{host:00}";

    /// <summary>How many times its usual time a host takes at a minute of the round.</summary>
    private static double Slowdown(int host, int minute)
    {
        var inStorm = minute - StormAt - (host == Origin ? 0 : 2 + (host % 4));
        if (host < HostsInZone && inStorm is >= 0 and < StormMinutes)
        {
            var height = host == Origin ? 8 : 1.5 + (0.3 * (host % 5));
            return 1 + (height * Math.Min(1, Math.Min((inStorm + 2) / 4.0, (StormMinutes - inStorm) / 10.0)));
        }

        var (hiccup, since) = Math.DivRem(minute - FirstHiccup, HiccupEvery);
        var isHit = minute is >= FirstHiccup and < StormAt - HiccupEvery && since < 3 + (hiccup % 4)
            && host == ((23 * hiccup) + 31) % (Zones.Length * HostsInZone);
        return isHit ? 1.6 + (1.0 / (1 + hiccup)) : 1;
    }

    private IEnumerable<string> Pings(int minute) => Enumerable.Range(0, Zones.Length * HostsInZone).Select(host =>
    {
        var usual = (18 + (host * 7 % 13)) * (0.9 + (0.1 * (_random.NextDouble() + _random.NextDouble())));
        return JsonSerializer.Serialize(new
        {
            time = Start.AddMinutes(minute),
            zone = Zones[host / HostsInZone],
            host = NameOf(host),
            ping_ms = Math.Round(usual * Slowdown(host, minute % (60 * HoursInRound)), 1),
        });
    });
}
