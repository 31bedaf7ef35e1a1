using System.Net;
using System.Net.Sockets;
using System.Text;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Ldof.Host.Tests.Support;
using Ldof.Testing.Kafka.Processes;

namespace Ldof.Host.Tests.Recipes;

/// <summary>
/// Against Debian's programs as .ci/install-producers unpacks them. The tests skip unless LDOF_TEST_PRODUCERS names
/// that folder.
/// </summary>
public sealed class ProducerTests : WorkerTest, IDisposable
{
    private const int Readings = 400;

    private readonly Scratch _scratch = new();
    private readonly Random _random = new(1);
    private readonly DateTimeOffset _start = DateTimeOffset.UtcNow.AddHours(-2);

    private static string Root => Environment.GetEnvironmentVariable("LDOF_TEST_PRODUCERS")
        ?? throw new SkipException("It needs LDOF_TEST_PRODUCERS.");

    private static string Libraries => Directory.GetDirectories($"{Root}/usr/lib", "*-linux-*").Single();

    public void Dispose() => _scratch.Dispose();

    [SkippableTheory]
    [InlineData("")]
    [InlineData("StoreRates false")]
    public async Task Collectd_gets_a_config_that_catches_a_rise_in_a_counter(string rates)
    {
        var socket = _scratch.PathOf("socket");
        using (var collectd = Start("usr/sbin/collectd", "-f", "-C", _scratch.Write("collectd.conf", $"""
            Hostname "a"
            BaseDir "{_scratch.PathOf("")}"
            PluginDir "{Root}/usr/lib/collectd"
            TypesDB "{Root}/usr/share/collectd/types.db"
            Interval 1
            WriteThreads 1
            AutoLoadPlugin true
            LoadPlugin cpu
            LoadPlugin interface
            LoadPlugin load
            LoadPlugin memory
            <Plugin unixsock>
              SocketFile "{socket}"
              SocketGroup "{Environment.UserName}"
            </Plugin>
            <Plugin write_kafka>
              Property "metadata.broker.list" "{Cluster.BootstrapServers}"
              <Topic "{Topics.Input}">
                Format JSON
                {rates}
              </Topic>
            </Plugin>
            """)))
        {
            var total = 0L;
            await SendAsync(new UnixDomainSocketEndPoint(socket), collectd, Enumerable.Range(0, Readings).Select(i =>
                $"PUTVAL a/interface-shop/if_octets interval=10 {_start.ToUnixTimeSeconds() + (10 * i)}:"
                + $"{total += (i < Readings - 10 ? 5000 : 90_000) + _random.Next(400)}:{100 * i}"));
            await ArrivedAsync("\"shop\"", Readings, collectd);
            await ArrivedAsync("\"memory\"", 1, collectd);
        }

        var alerts = await TuneAndRunAsync("format: collectd");

        var alert = alerts.First(each => ((string)each["key"]!).Contains("shop"));
        Assert.Equal("interface_if_octets_rx|host=a,plugin_instance=shop", (string?)alert["key"]);
        Assert.InRange((double)alert["features"]![0]!["value"]!, 9000, 9040);
    }

    [SkippableFact]
    public async Task Rsyslog_gets_a_config_that_catches_a_storm()
    {
        var port = _scratch.PathOf("port");
        var config = _scratch.Write("rsyslog.conf", $"""
            module(load="imtcp")
            module(load="omkafka")
            input(type="imtcp" address="127.0.0.1" port="0" listenPortFileName="{port}")
            action(type="omkafka" broker="{Cluster.BootstrapServers}" topic="{Topics.Input}")
            """);
        List<string> lines =
        [
            .. from second in Enumerable.Range(0, 3600)
               let isStorm = second is >= 3300 and < 3420
               from copy in Enumerable.Range(0, isStorm ? 10 : _random.Next(3))
               let text = isStorm ? $"lost the connection to db{copy}" : $"served order {_random.Next()}"
               select $"<30>1 {_start.AddSeconds(second):s}Z a shop 7 - - {text}",
        ];
        using (var rsyslog = Start("usr/sbin/rsyslogd", "-n", "-iNONE", $"-M{Libraries}/rsyslog", $"-f{config}"))
        {
            await Wait.UntilAsync(() => File.Exists(port) && File.ReadAllText(port).Length > 0, () => rsyslog.Log);
            await SendAsync(IPEndPoint.Parse($"127.0.0.1:{File.ReadAllText(port).Trim()}"), rsyslog, lines);
            await ArrivedAsync(" shop", lines.Count, rsyslog);
        }

        var alerts = await TuneAndRunAsync("format: text");

        Assert.Contains(alerts, alert => ((string)alert["summary"]!).Contains("events on a rose"));
        Assert.All(alerts, alert => Assert.True((DateTimeOffset)alert["time"]! > _start.AddSeconds(3200), $"{alert}"));
    }

    [SkippableFact]
    public async Task A_scrape_of_the_node_exporter_is_fed_and_read_whole()
    {
        using var exporter = Start(
            "usr/bin/prometheus-node-exporter", "--web.listen-address=127.0.0.1:0", "--no-collector.systemd");
        await exporter.LoggedAsync("Listening on");
        using var client = new HttpClient(new SocketsHttpHandler { UseProxy = false });
        var address = Regex.Match(exporter.Log, @"127\.0\.0\.1:[1-9]\d*").Value;
        var scrape = await client.GetStringAsync($"http://{address}/metrics");
        var samples = scrape.Split('\n').Count(line => line is [not '#', ..] && !Regex.IsMatch(line, "(NaN|Inf)$"));
        var file = _scratch.Write("scrape", scrape);

        var feed = await Command.RunAsync(
            ["feed", file, "--format", "prometheus", "--topic", Topics.Input, .. Cluster.Flags]);
        var log = await RunAsync("format: prometheus");

        Assert.True(feed.Status == 0 && samples > 100, feed.Error);
        Assert.Contains($"Read {samples:N0} events", log);
    }

    private static Child Start(string program, params string[] arguments) =>
        new("env", [$"LD_LIBRARY_PATH={Libraries}", $"{Root}/{program}", .. arguments]);

    private static async Task SendAsync(EndPoint target, Child server, IEnumerable<string> lines)
    {
        using var socket = new Socket(target.AddressFamily, SocketType.Stream, ProtocolType.Unspecified);
        await Wait.UntilAsync(
            () => server.HasExited || Record.Exception(() => socket.Connect(target)) is null, () => server.Log);
        Assert.False(server.HasExited, server.Log);
        await using var stream = new NetworkStream(socket);
        await stream.WriteAsync(Encoding.UTF8.GetBytes(string.Join('\n', lines) + "\n"));
        socket.Shutdown(SocketShutdown.Send);
        await stream.CopyToAsync(Stream.Null);
    }

    private Task ArrivedAsync(string text, int count, Child producer) => Wait.UntilAsync(
        () => Cluster.ReadAll(Topics.Input).Count(each => Encoding.UTF8.GetString(each.Message.Value!).Contains(text))
            >= count,
        () => $"{count} records with {text}:\n{producer.Log}");

    private async Task<List<JsonNode>> TuneAndRunAsync(string setting)
    {
        await RunAsync(setting);
        return Cluster.ReadAll(Topics.Alerts).ConvertAll(alert => JsonNode.Parse(alert.Message.Value)!);
    }

    /// <summary>Runs what <c>tune</c> writes, unedited, and returns the worker's log.</summary>
    private async Task<string> RunAsync(string setting)
    {
        var tune = await Command.RunAsync(["tune", .. Cluster.Flags, .. Topics.Flags]);
        Assert.True(tune.Output.Contains(setting), tune.Error + tune.Output);
        var config = _scratch.Write("ldof.yaml", tune.Output);

        // The planted incident is in the sample, which the config only learns from.
        var worker = new Command(
            ["run", "--config", config, .. Cluster.Flags, "--http", "off", "--quiet-before", $"{_start:s}Z"]);
        await using (worker)
        {
            await Group.CaughtUpAsync(() => worker.Error);
        }

        Assert.Empty(Cluster.ReadAll(Topics.DeadLetters));
        return worker.Error;
    }
}
