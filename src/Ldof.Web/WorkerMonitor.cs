using System.Diagnostics.Metrics;
using Ldof.Core;
using Ldof.Core.Batches;
using Ldof.Pipeline.Watching;
using Ldof.Web.Http;
using Ldof.Web.Metrics;
using Ldof.Web.Page;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.Configuration;
using Serilog;

namespace Ldof.Web;

/// <summary>All that lets people and machines watch a worker: its page, probes and metrics.</summary>
internal sealed class WorkerMonitor : IAsyncDisposable
{
    private static readonly TimeSpan TimeToFinishRequests = TimeSpan.FromSeconds(1);

    private readonly WorkerInstruments _instruments;
    private MetricExport? _export;
    private WebApplication? _server;

    private WorkerMonitor(WorkerInstruments instruments, IReadOnlyList<IDetectionWatcher> watchers)
    {
        _instruments = instruments;
        Watchers = watchers;
    }

    /// <summary>One for each detector.</summary>
    public IReadOnlyList<IDetectionWatcher> Watchers { get; }

    /// <summary>Where the server listens, with the real port; null when there is none.</summary>
    public Uri? Address { get; private set; }

    /// <param name="status">Called on the server's threads from now on, so it must be quick and safe for that.</param>
    /// <param name="environment">Holds the OTEL_ variables; by default the process's own.</param>
    public static async Task<WorkerMonitor> StartAsync(
        HttpOptions? http, IReadOnlyList<(PageHeading Heading, Counters Counters)> detectors, Func<WorkerStatus> status,
        ILogger log, IConfiguration? environment = null, TimeProvider? time = null)
    {
        environment ??= new ConfigurationBuilder().AddEnvironmentVariables().Build();
        time ??= TimeProvider.System;
        var instruments = new WorkerInstruments(detectors, status);
        var pages = detectors
            .Select(each => new DetectorPage(each.Heading, each.Counters, RunHistory.Live(time)))
            .ToList();
        var monitor = new WorkerMonitor(instruments, pages.ConvertAll(page =>
            new DetectorWatcher(instruments.Latency, page.Heading.Detector, http is null ? null : page.History)));
        if (http is null && !MetricExport.AsksForOtlp(environment))
        {
            return monitor;
        }

        try
        {
            monitor._export = new MetricExport(monitor._instruments.Meter, environment);
            if (http is not null)
            {
                var data = new PageData(pages);
                monitor._server = await WebServer.StartAsync(http, data, status, monitor._export.Provider, log);
                var bound = new Uri(monitor._server.Urls.First());
                monitor.Address = http.Host == "0.0.0.0" ? new UriBuilder(bound) { Host = http.Host }.Uri : bound;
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

    /// <param name="history">Null without a page.</param>
    private sealed class DetectorWatcher(Histogram<double> latencies, string? name, RunHistory? history)
        : IDetectionWatcher
    {
        private readonly KeyValuePair<string, object?>[] _labels = WorkerInstruments.LabelsOf(name);

        public void OnBatch(in WatchedBatch batch)
        {
            if (batch.Latency is { } latency)
            {
                latencies.Record(latency.TotalSeconds, _labels);
            }

            history?.OnBatch(batch);
        }

        public void OnRejected(RecordSource source, Rejection rejection) => history?.OnRejected(source, rejection);
    }
}
