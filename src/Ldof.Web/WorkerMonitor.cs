using System.Diagnostics.Metrics;
using Ldof.Core;
using Ldof.Core.Batches;
using Ldof.Pipeline.Watching;
using Ldof.Web.Http;
using Ldof.Web.Metrics;
using Ldof.Web.Page;
using Microsoft.Extensions.Configuration;
using Serilog;

namespace Ldof.Web;

/// <summary>All that lets people and machines watch a worker: its page, probes and metrics.</summary>
internal sealed class WorkerMonitor : IAsyncDisposable
{
    private readonly WorkerInstruments _instruments;
    private WebServer? _server;

    private WorkerMonitor(WorkerInstruments instruments, IReadOnlyList<IDetectionWatcher> watchers)
    {
        _instruments = instruments;
        Watchers = watchers;
    }

    /// <summary>One for each detector.</summary>
    public IReadOnlyList<IDetectionWatcher> Watchers { get; }

    /// <summary>Where the server listens, with the real port; null when there is none.</summary>
    public Uri? Address => _server?.Address;

    /// <param name="status">Called on the server's threads from now on, so it must be quick and safe for that.</param>
    /// <param name="environment">Holds the OTEL_ variables; by default the process's own.</param>
    public static async Task<WorkerMonitor> StartAsync(
        HttpOptions? http, IReadOnlyList<(PageHeading Heading, Counters Counters)> detectors, Func<WorkerStatus> status,
        ILogger log, IConfiguration? environment = null, TimeProvider? time = null)
    {
        time ??= TimeProvider.System;
        var instruments = new WorkerInstruments(detectors, status);
        var pages = detectors
            .Select(each => new DetectorPage(each.Heading, each.Counters, RunHistory.Live(time)))
            .ToList();
        var monitor = new WorkerMonitor(instruments, pages.ConvertAll(page =>
            new DetectorWatcher(instruments.Latency, page.Heading.Detector, http is null ? null : page.History)));
        var site = new Site(
            "The worker", status, PageDocument.Worker,
            [.. new PageData(pages).RoutesFor(status), new SeriesMetrics(pages, http?.MostSeries ?? 0).Route]);
        try
        {
            monitor._server = await WebServer.StartAsync(http, site, instruments.Meter, log, environment);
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
        await (_server?.DisposeAsync() ?? ValueTask.CompletedTask);
        _instruments.Dispose();
    }

    /// <param name="history">Null without a page.</param>
    private sealed class DetectorWatcher(Histogram<double> latencies, string? name, RunHistory? history)
        : IDetectionWatcher
    {
        private readonly KeyValuePair<string, object?>[] _labels = WorkerInstruments.LabelsOf(name);

        public bool WantsBands => history is not null;

        public void OnRestored(DetectorPartition partition, IReadOnlyList<Alert> open) =>
            history?.OnRestored(partition, open);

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
