using System.Collections.Concurrent;
using System.Net;
using Ldof.Core;
using Ldof.Core.Batches;
using Ldof.Pipeline.Watching;
using Ldof.Web.Tests.Support;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Server.Kestrel.Core;

namespace Ldof.Web.Tests.Metrics;

public class MetricsTests
{
    private const string Protobuf = "http/protobuf";
    private const string GrpcMethod = "/opentelemetry.proto.collector.metrics.v1.MetricsService/Export";

    private static readonly PartitionStatus Partition =
        new("events", 3, 42, TimeSpan.FromSeconds(1.5), TimeSpan.FromSeconds(0.25), Records: 7);

    [Fact]
    public async Task Each_figure_has_its_metric()
    {
        await using var worker = await WatchedWorker.StartAsync();
        worker.Status = worker.Status with { Partitions = [Partition] };
        foreach (var (index, what) in Enum.GetValues<Counted>().Index())
        {
            worker.Counters.Add(what, 100 + index);
        }

        worker.Counters.Add(RejectReason.NotANumber);
        using var points = Scenes.NoPoints();
        worker.Watcher.OnBatch(new WatchedBatch(points, [], []) { Latency = TimeSpan.FromMilliseconds(20) });

        var counters = worker.Counters;
        Assert.Superset(
            new HashSet<string>
            {
                $"ldof_events_total {counters[Counted.Events]}",
                $"ldof_events_valid_total {counters.Valid}",
                $"ldof_events_filtered_total {counters[Counted.Filtered]}",
                $"ldof_events_late_total {counters[Counted.Late]}",
                $"ldof_events_aggregated_total {counters[Counted.Aggregated]}",
                $"ldof_intervals_total {counters[Counted.Intervals]}",
                $"ldof_events_unscored_total {counters[Counted.Unscored]}",
                $"ldof_events_pruned_total {counters[Counted.Pruned]}",
                $"ldof_events_under_threshold_total {counters[Counted.UnderThreshold]}",
                $"ldof_events_outranked_total {counters[Counted.Outranked]}",
                $"ldof_events_suppressed_total {counters[Counted.Suppressed]}",
                $"ldof_alerts_total {counters[Counted.Alerts]}",
                $"ldof_tombstones_total {counters[Counted.Tombstones]}",
                $"ldof_evictions_total {counters[Counted.Evictions]}",
                $"ldof_windows{{state=\"warm\"}} {counters[Counted.WarmWindows]}",
                $"ldof_windows{{state=\"warming\"}} {counters[Counted.WarmingWindows]}",
                "ldof_events_rejected_total{reason=\"not_a_number\"} 1",
                "ldof_events_rejected_total{reason=\"malformed\"} 0",
                "ldof_records_total{partition=\"3\",topic=\"events\"} 7",
                "ldof_lag_records{partition=\"3\",topic=\"events\"} 42",
                "ldof_checkpoint_age_seconds{partition=\"3\",topic=\"events\"} 1.5",
                "ldof_restore_duration_seconds{partition=\"3\",topic=\"events\"} 0.25",
                "ldof_scoring_latency_seconds_bucket{le=\"0.01\"} 0",
                "ldof_scoring_latency_seconds_bucket{le=\"0.025\"} 1",
            },
            (await ScrapeAsync(worker)).Split('\n').ToHashSet());
    }

    [Fact]
    public async Task A_partition_that_moves_away_takes_its_series_with_it()
    {
        await using var worker = await WatchedWorker.StartAsync();
        worker.Status = worker.Status with { Partitions = [Partition] };
        Assert.Contains("partition=\"3\"", await ScrapeAsync(worker));

        worker.Status = worker.Status with { Partitions = [new("events", 4, null, TimeSpan.Zero, null)] };

        var text = await ScrapeAsync(worker);
        Assert.DoesNotContain("partition=\"3\"", text);
        Assert.DoesNotContain("ldof_lag_records{", text);
    }

    [Theory]
    [InlineData("OTEL_EXPORTER_OTLP_ENDPOINT", "", Protobuf, "/v1/metrics")]
    [InlineData("OTEL_EXPORTER_OTLP_METRICS_ENDPOINT", "/own", Protobuf, "/own")]
    [InlineData("OTEL_EXPORTER_OTLP_ENDPOINT", "", null, GrpcMethod)]
    public async Task The_standard_variables_push_metrics_even_with_no_server(
        string name, string suffix, string? protocol, string path)
    {
        var pushes = await PushesAsync("off", protocol, collector => new() { [name] = collector + suffix });

        var push = Assert.Single(pushes);
        Assert.Equal(path, push.Path);
        Assert.Contains("ldof.events.pruned", push.Body);
        Assert.Contains("pumps", push.Body);
    }

    [Theory]
    [InlineData("OTEL_SDK_DISABLED", "true")]
    [InlineData("OTEL_METRICS_EXPORTER", "none")]
    public async Task Switching_the_push_off_leaves_the_scrape_on(string name, string value) =>
        Assert.Empty(await PushesAsync(
            "127.0.0.1:0", Protobuf, url => new() { ["OTEL_EXPORTER_OTLP_ENDPOINT"] = url, [name] = value }));

    [Theory]
    [InlineData("OTEL_EXPORTER_OTLP_ENDPOINT", "secret:4317")]
    [InlineData("OTEL_EXPORTER_OTLP_HEADERS", "secret")]
    public async Task A_variable_that_cannot_work_is_refused_without_being_quoted(string name, string value)
    {
        var error = await Assert.ThrowsAsync<UsageException>(
            () => PushesAsync("off", Protobuf, url => new() { ["OTEL_EXPORTER_OTLP_ENDPOINT"] = url, [name] = value }));

        Assert.Contains("OTEL_", error.Message);
        Assert.DoesNotContain("secret", error.Message);
    }

    private static async Task<string> ScrapeAsync(WatchedWorker worker) =>
        (await worker.GetAsync("/metrics")).Body.Replace("{}", "");

    /// <summary>What a collector receives over a worker's whole life.</summary>
    private static async Task<IEnumerable<(string Path, string Body)>> PushesAsync(
        string http, string? protocol, Func<string, Dictionary<string, string?>> variables)
    {
        var pushes = new ConcurrentQueue<(string, string)>();
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => kestrel.Listen(
            IPAddress.Loopback, 0, on => on.Protocols = protocol is null ? HttpProtocols.Http2 : HttpProtocols.Http1));
        await using var collector = builder.Build();
        collector.Run(async context =>
        {
            using var body = new StreamReader(context.Request.Body);
            pushes.Enqueue((context.Request.Path, await body.ReadToEndAsync()));
        });
        await collector.StartAsync();

        var environment = variables(collector.Urls.Single());
        environment["OTEL_EXPORTER_OTLP_PROTOCOL"] = protocol;
        environment["OTEL_SERVICE_NAME"] = "pumps";
        await using (var worker = await WatchedWorker.StartAsync(http, environment: environment))
        {
            if (http != "off")
            {
                Assert.Contains("ldof_events_total 0", await ScrapeAsync(worker));
            }
        }

        return pushes;
    }
}
