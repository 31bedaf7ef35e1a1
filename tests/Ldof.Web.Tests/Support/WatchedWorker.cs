using System.Net;
using Ldof.Core.Batches;
using Ldof.Pipeline.Watching;
using Microsoft.Extensions.Configuration;
using Serilog.Core;

namespace Ldof.Web.Tests.Support;

/// <summary>A real monitor and server, whose worker's figures the test sets.</summary>
internal sealed class WatchedWorker : IAsyncDisposable
{
    private readonly HttpClient _client = new(new SocketsHttpHandler { UseProxy = false });
    private WorkerMonitor _monitor = null!;

    public Counters Counters { get; } = new();

    public WorkerStatus Status { get; set; } = new(null, true, [], []);

    public void WaitFor(string what, string cause)
    {
        var outage = new Outage(Serilog.Core.Logger.None, what, TimeProvider.System);
        outage.Report(cause);
        Status = Status with { Outages = [outage] };
    }

    public IDetectionWatcher Watcher => _monitor.Watchers[0];

    public Uri Address => new UriBuilder(_monitor.Address!) { Host = "127.0.0.1" }.Uri;

    public static async Task<WatchedWorker> StartAsync(
        string http = "127.0.0.1:0", string? token = null, Dictionary<string, string?>? environment = null,
        int mostSeries = 0)
    {
        var worker = new WatchedWorker();
        var options = HttpOptions.Parse(http, token) is { } parsed ? parsed with { MostSeries = mostSeries } : null;
        worker._monitor = await WorkerMonitor.StartAsync(
            options, [(Scenes.Heading, worker.Counters)], () => worker.Status, Logger.None,
            new ConfigurationBuilder().AddInMemoryCollection(environment).Build());
        return worker;
    }

    public async Task<(HttpStatusCode Code, string Body)> GetAsync(
        string path, string? host = null, string? token = null)
    {
        using var request = new HttpRequestMessage(HttpMethod.Get, new Uri(Address, path));
        request.Headers.Host = host;
        request.Headers.Authorization = token is null ? null : new("Bearer", token);
        using var response = await _client.SendAsync(request);
        return (response.StatusCode, await response.Content.ReadAsStringAsync());
    }

    public async ValueTask DisposeAsync()
    {
        _client.Dispose();
        await _monitor.DisposeAsync();
    }
}
