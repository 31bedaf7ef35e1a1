using System.Diagnostics.Metrics;
using Ldof.Core;
using Ldof.Pipeline.Watching;
using Ldof.Triage;
using Ldof.Triage.Verdicts;
using Ldof.Web.Fleet;
using Ldof.Web.Http;
using Microsoft.Extensions.Configuration;
using Serilog.Core;

namespace Ldof.Web.Tests.Support;

/// <summary>A real triager and server, with no Kafka between them and the test.</summary>
internal sealed class ServedFleet : IFleet, IAsyncDisposable
{
    public const string Token = "secret";

    private readonly Lock _lock = new();
    private readonly Meter _meter = new("LdofStream");
    private Triager _triager = null!;
    private WebServer _server = null!;
    private int _offset;

    public WorkerStatus Status { get; set; } = new(null, Ready: true, [], []);

    public bool IsActive => true;

    public Uri Address => _server.Address!;

    public List<Verdict> Recorded { get; } = [];

    public List<Alert> Sent { get; } = [];

    public static async Task<ServedFleet> StartAsync(string? token = null, double? pagesPerDay = null)
    {
        var (fleet, options) = (new ServedFleet(), new TriageOptions { PagesPerDay = pagesPerDay });
        fleet._server = await WebServer.StartAsync(
            HttpOptions.Parse("127.0.0.1:0", token), new FleetPage(fleet, "alerts", options, token is not null).Site,
            fleet._meter, Logger.None, new ConfigurationBuilder().Build());
        fleet._triager = new Triager(options with { PublicUrl = fleet.Address }, new TriageCounters());
        fleet._triager.Activate();
        return fleet;
    }

    /// <summary>Each key's ping_ms leaves 100 for its value, a minute after the one before, for half an hour.</summary>
    public void Incidents(double hour, params (string Key, double Value)[] keys)
    {
        var openings = keys.Select((each, i) => Opening(hour + (i / 60.0), each.Key, each.Value)).ToList();
        var ends = openings.Select(
            alert => alert with { Time = alert.Time!.Value.AddMinutes(30), Status = AlertStatus.Resolved });
        lock (_lock)
        {
            openings.Concat(ends).ToList().ForEach(alert => _triager.Take(alert));
            _triager.CatchUp();
            Sent.AddRange(_triager.TakeOutput().Messages);
        }
    }

    public Task<T?> ReadAsync<T>(Func<FleetView, T> read)
    {
        lock (_lock)
        {
            return Task.FromResult(Status.Ready ? read(_triager.View) : default);
        }
    }

    public Task RecordAsync(Verdict verdict, CancellationToken cancel)
    {
        lock (_lock)
        {
            Recorded.Add(verdict);
            _triager.Take(verdict);
            return Task.CompletedTask;
        }
    }

    public async ValueTask DisposeAsync()
    {
        await _server.DisposeAsync();
        _meter.Dispose();
    }

    private Alert Opening(double hour, string key, double value)
    {
        var time = Feed.Start.AddHours(hour);
        var minutes = Enumerable.Range(-29, 30).ToList();
        return new Alert
        {
            Source = new("events", 0, ++_offset),
            Incident = $"events/0/{_offset}",
            Key = key,
            Time = time.UtcDateTime,
            Status = AlertStatus.Firing,
            Severity = AlertSeverity.Warning,
            Summary = $"ping_ms on {key} is {value}",
            Score = value / 100,
            Features = [new("ping_ms", value, 100, 1)],
            History =
            [
                new("ping_ms", minutes.ConvertAll(minute => time.AddMinutes(minute).ToUnixTimeMilliseconds()),
                    minutes.ConvertAll(minute => minute < 0 ? 100 : value), minutes.ConvertAll(_ => (double?)100)),
            ],
        };
    }
}
