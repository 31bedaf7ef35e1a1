using System.Net.Http.Json;
using System.Text.Json;
using System.Text.Json.Nodes;
using Ldof.Host.Tests.Support;
using Ldof.Testing.Kafka.Processes;

namespace Ldof.Host.Tests.Workers;

/// <summary>What a real worker shows of its keys, on its page and to Prometheus.</summary>
public sealed class WatchingTests : WorkerTest
{
    private const string OddKey = "a \"b\" \\ {ü}\nc";

    private static readonly DateTime Start = new(2026, 3, 2, 0, 0, 0, DateTimeKind.Utc);

    [Fact]
    public async Task After_a_restart_the_page_lists_the_open_incident_and_silence_though_no_record_comes()
    {
        await SendAsync("gone", Enumerable.Repeat(1.0, 10));
        await SendAsync("shop", [.. Enumerable.Range(0, 300).Select(i => 10 + Math.Sin(i * i)), 90, 91]);
        await using (var first = Watch("--silence", "1h"))
        {
            await first.ServesAsync("page/view", "load on shop");
            await Group.CaughtUpAsync(() => first.Error);
        }

        await using var worker = Watch("--silence", "1h");
        await worker.ServesAsync("page/view", "load on shop");

        var listed = (await ReadAsync(worker, "page/view"))["incidents"]!.AsArray();
        var sent = Cluster.ReadAll(Topics.Alerts).ConvertAll(record => JsonNode.Parse(record.Message.Value)!);
        Assert.Equal(
            sent.Select(alert => $"{alert["incident"]} open").Distinct().Order(),
            listed.Select(line => $"{line!["id"]} {line["state"]}").Order());
        Assert.Equal(2, listed.Count);
        var shop = listed.Single(line => (string?)line!["key"] == "shop")!;
        var story = await ReadAsync(worker, $"page/incident?detector=0&number={shop["number"]}");
        Assert.Equal(Start.AddMinutes(300), DateTime.UnixEpoch.AddMilliseconds((double)shop["start"]!));
        Assert.Equal(91, (double)story["charts"]![0]!["lows"]!.AsArray()[^1]!);
    }

    /// <summary>Skipped without Prometheus, unless LDOF_TEST_REQUIRE_PROMETHEUS=1.</summary>
    [SkippableFact]
    public async Task Prometheus_scrapes_a_series_and_its_band_with_the_token_whatever_its_key_holds()
    {
        var program = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator)
            .Select(folder => Path.Join(folder, "prometheus")).FirstOrDefault(File.Exists);
        Skip.If(
            program is null && Environment.GetEnvironmentVariable("LDOF_TEST_REQUIRE_PROMETHEUS") != "1",
            "Needs prometheus on the PATH.");
        await SendAsync(OddKey, [.. Enumerable.Range(0, 300).Select(i => 10 + Math.Sin(i * i)), 9e21]);
        await using var worker = Watch("--series-metrics", "10", "--http-token", "secret");
        var target = (await worker.GetAsync("healthz")).RequestMessage!.RequestUri!.Authority;
        using var scratch = new Scratch();
        var config = scratch.Write("prometheus.yml", $$"""
            scrape_configs:
              - job_name: ldof-series
                scrape_interval: 200ms
                metrics_path: /series
                authorization: { credentials: secret }
                static_configs: [{ targets: ["{{target}}"] }]
            """);
        var address = $"127.0.0.1:{Probes.FreePort()}";
        using var prometheus = new Child(
            program!,
            [$"--config.file={config}", $"--storage.tsdb.path={config}.data", $"--web.listen-address={address}"]);
        await Wait.UntilAsync(() => prometheus.Log.Contains("Server is ready"), () => prometheus.Log);

        using var client = new HttpClient(new SocketsHttpHandler { UseProxy = false });
        var query = "ldof_series_value > ldof_series_band_high and ldof_series_expected > ldof_series_band_low "
            + "and ldof_series_score > 1";
        JsonArray Found() => client.GetFromJsonAsync<JsonNode>(
            $"http://{address}/api/v1/query?query={Uri.EscapeDataString(query)}").Result!["data"]!["result"]!.AsArray();
        await Wait.UntilAsync(() => Found().Count > 0, () => prometheus.Log + worker.Error);

        var series = Assert.Single(Found())!;
        Assert.Equal((OddKey, "9e+21"), ((string?)series["metric"]!["key"], (string?)series["value"]![1]));
    }

    private static async Task<JsonNode> ReadAsync(Command worker, string route) =>
        (await (await worker.GetAsync(route)).Content.ReadFromJsonAsync<JsonNode>())!;

    private Task SendAsync(string host, IEnumerable<double> values) => Cluster.SendAsync(Topics.Input, 0,
        [.. values.Select((load, i) => JsonSerializer.Serialize(new { time = Start.AddMinutes(i), host, load }))]);

    private Command Watch(params string[] more) => new(
    [
        "run", .. Cluster.Flags, .. Topics.Flags, .. Probes.Flags, "--checkpoint-interval", "200ms",
        "--preset", "monitor", "--time", "time", "--key", "host", "--features", "load", .. more,
    ]);
}
