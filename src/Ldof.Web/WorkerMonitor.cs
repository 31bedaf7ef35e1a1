using Ldof.Actors.Watching;
using Ldof.Core;
using Ldof.Core.Scoring;
using Ldof.Formats.Alerts;
using Ldof.Web.Http;
using Ldof.Web.Metrics;
using Ldof.Web.Page;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.Configuration;
using Serilog;

namespace Ldof.Web;

/// <summary>All that lets people and machines watch a worker: its page, probes and metrics.</summary>
internal sealed class WorkerMonitor : IDetectionWatcher, IAsyncDisposable
{
    private static readonly TimeSpan TimeToFinishRequests = TimeSpan.FromSeconds(1);

    private readonly WorkerInstruments _instruments;
    private MetricExport? _export;
    private RunHistory? _history;
    private WebApplication? _server;

    private WorkerMonitor(WorkerInstruments instruments) => _instruments = instruments;

    public IDetectionWatcher Watcher => this;

    /// <summary>Where the server listens, with the real port; null when there is none.</summary>
    public Uri? Address => _server is null ? null : new Uri(_server.Urls.First());

    /// <param name="status">Called on the server's threads from now on, so it must be quick and safe for that.</param>
    /// <param name="environment">Holds the OTEL_ variables; by default the process's own.</param>
    public static async Task<WorkerMonitor> StartAsync(
        HttpOptions? http, PageHeading heading, Counters counters, Func<WorkerStatus> status, ILogger log,
        IConfiguration? environment = null)
    {
        environment ??= new ConfigurationBuilder().AddEnvironmentVariables().Build();
        var monitor = new WorkerMonitor(new WorkerInstruments(counters, status));
        if (http is null && !MetricExport.AsksForOtlp(environment))
        {
            return monitor;
        }

        try
        {
            monitor._export = new MetricExport(monitor._instruments.Meter, environment);
            if (http is not null)
            {
                monitor._history = RunHistory.Live(TimeProvider.System);
                var data = new PageData(heading, counters, monitor._history);
                monitor._server = await WebServer.StartAsync(http, data, status, monitor._export.Provider, log);
            }

            return monitor;
        }
        catch
        {
            await monitor.DisposeAsync();
            throw;
        }
    }

    public async ValueTask DisposeAsync()
    {
        if (_server is not null)
        {
            using var patience = new CancellationTokenSource(TimeToFinishRequests);
            await _server.StopAsync(patience.Token);
            await _server.DisposeAsync();
        }

        _export?.Dispose();
        _instruments.Dispose();
    }

    void IDetectionWatcher.OnScores(RecordSource first, ReadOnlySpan<double> scores, TimeSpan latency)
    {
        _instruments.Latency.Record(latency.TotalSeconds);
        _history?.OnScores(first, scores, latency);
    }

    void IDetectionWatcher.OnAlert(Alert alert, IPoints points, int position, Explanation explanation) =>
        _history?.OnAlert(alert, points, position, explanation);

    void IDetectionWatcher.OnRejected(RecordSource source, Rejection rejection) =>
        _history?.OnRejected(source, rejection);
}
