using Ldof.Core;
using Ldof.Core.Batches;
using Ldof.Core.Options;
using Ldof.Formats.Files;
using Ldof.Host.Parsing;
using Ldof.Pipeline.Watching;

namespace Ldof.Host.Demo;

/// <summary>Two detectors on a generated access log: those of the recipe for access logs.</summary>
internal sealed class WebScenario : IDemoScenario
{
    private static readonly DetectorOptions Traffic = Presets.Monitor() with
    {
        Name = "traffic",
        KeyFields = ["service.name"],
        Every = TimeSpan.FromMinutes(1),
        Compute =
        [
            "requests=count()", "errors=avg(http.response.status_code >= 500)", "latency_ms=p90(event.duration) / 1e6",
        ],
    };

    private static readonly DetectorOptions Clients = new()
    {
        Name = "clients",
        KeyFields = ["source.ip"],
        Every = TimeSpan.FromMinutes(10),
        Peers = "all",
        Compute = ["requests=count()", "paths=distinct(url.path)"],
        Method = ScoreMethod.Blend,
        MinScore = 20,
        Direction = ["up"],
        Cooldown = CountOrDuration.Time(TimeSpan.FromHours(1)),
    };

    private readonly AccessLog _log = new(seed: 1);

    public string Topic => "access-log";

    public string Description => "generated requests to a made-up web shop";

    public int LiveRate => 1000;

    public List<DetectorDefinition> Detectors(SettingValues settings) => IDemoScenario.Own(
        "web", settings, new[] { Traffic, Clients }.Select(
            options => options with { TimeField = "@timestamp", Where = "url.path != '/health'", MaxKeys = 1000 }));

    public IEnumerable<EventFile> NextRound() =>
        Enumerable.Range(0, AccessLog.HoursInRound).Select(_ => IDemoScenario.FileOf(_log.NextHour()));

    public (List<Alert> Shown, string Title) ForTable(List<Alert> alerts) => (alerts, $"The {alerts.Count} messages");

    public string Summary(IReadOnlyList<Counters> counters, List<Alert> alerts) => $"""

        {Traffic.Name}: {SummaryText.Funnel(counters[0])}
        {Clients.Name}: {SummaryText.Funnel(counters[1])}

        '{Traffic.Name}' sums up each service by the minute, and '{Clients.Name}' judges each address
        against the others.
        The data is generated, with two faults that the detectors were never told of:
          {Times(AccessLog.Failure)}  {AccessLog.FailingService} fails 40% of its requests
          {Times(AccessLog.Scan)}  {AccessLog.Scanner} tries unknown paths

        Try next:
          ldof demo --scenario web --live  the same, running on, with a page
          ldof tune FILE                   detectors like these for your own records

        """;

    private static string Times((TimeSpan From, TimeSpan To) span) =>
        $"{AccessLog.Start + span.From:HH:mm} to {AccessLog.Start + span.To:HH:mm}";
}
