using System.Text;
using System.Text.Json.Nodes;
using Confluent.Kafka;
using Ldof.Formats.Tests.Registry;
using Ldof.Host.Tests.Support;
using Ldof.Testing.Kafka.Processes;
using Ldof.Testing.Kafka.Trials;

namespace Ldof.Host.Tests.Tuning;

public sealed class TuneTopicTests : WorkerTest
{
    public TuneTopicTests() => Topics = Topics.Unique(partitions: 2);

    private static readonly string[] JudgesThePast = ["--quiet-before", "2000-01-01T00:00:00Z"];

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task A_topic_is_sampled_without_commits_and_its_config_runs(bool isKeyed)
    {
        await SendAsync(i => isKeyed ? i % 2 : i / 2 % 2);

        var tune = await TuneAsync("-X", "sasl.password=hunter2");

        Assert.True(tune.Status == 0, tune.Error);
        Assert.Contains("Sample: 400 records", tune.Error);
        Assert.Contains("key: [sensor]", tune.Output);
        Assert.Matches(@"\nquiet-before: ""\d{4}-.*Z""\n", tune.Output);
        Assert.Equal(!isKeyed, tune.Output.Contains("\nmerge-partitions: true"));
        Assert.DoesNotContain("hunter2", tune.Output + tune.Error);
        using (var consumer = Cluster.Clients.Consumer(Topics.Group))
        {
            var committed = consumer.Committed([new(Topics.Input, 0), new(Topics.Input, 1)], TimeSpan.FromMinutes(1));
            Assert.All(committed, each => Assert.Equal(Offset.Unset, each.Offset));
        }

        using var scratch = new Scratch();
        var worker = new Command(
            ["run", "--config", scratch.Write("ldof.yaml", tune.Output), .. Cluster.Flags, "--http", "off"]);
        await using (worker)
        {
            await Group.CaughtUpAsync(() => worker.Error);
        }

        Assert.Contains("Read 400 events", worker.Error);
    }

    [Fact]
    public async Task Options_for_scoring_tune_k_on_a_topic_too()
    {
        await SendAsync(i => i % 2);

        var tune = await TuneAsync("--method", "blend", "--key", "sensor");

        Assert.Contains("features: [temp]", tune.Output);
        Assert.Contains("Intrinsic dimension", tune.Error);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task Framed_records_are_read_by_the_schema_of_their_topics_context(bool isInHeader)
    {
        using var registry = new LocalRegistry();
        registry.Add(Schema("wrong"), "PROTOBUF", subject: "other-value");
        var id = registry.Add(Schema("temp"), "PROTOBUF", subject: $":.plant:{Topics.Input}-value");
        var random = new Random(1);
        await Cluster.SendAsync(Topics.Input, 0, Enumerable.Range(0, 100).Select(_ => Framed((byte)random.Next(100))));
        Message<byte[]?, byte[]?> unknown = new() { Value = LocalRegistry.Frame(9, [0]) };
        await Cluster.SendAsync(Topics.Input, 0, [unknown]);

        var tune = await TuneAsync("--schema-registry", registry.Url, "--method", "blend");

        Assert.Contains("1 record that cannot be read. At offset 100: The registry has no schema 9.", tune.Error);
        Assert.Contains("features: [temp]", tune.Output);

        static string Schema(string field) => $$"""syntax = "proto3"; message Reading { int32 {{field}} = 1; }""";

        Message<byte[]?, byte[]?> Framed(byte value) => isInHeader
            ? new() { Value = [8, value], Headers = new() { { "__value_schema_id", LocalRegistry.Frame(id, [0]) } } }
            : new() { Value = LocalRegistry.Frame(id, [0, 8, value]) };
    }

    [Fact]
    public async Task CloudEvents_in_binary_mode_get_their_key_and_time_from_headers()
    {
        var (random, start) = (new Random(1), new DateTime(2026, 3, 9));
        await Cluster.SendAsync(Topics.Input, 0, Enumerable.Range(0, 800).Select(i => new Message<byte[]?, byte[]?>
        {
            Value = Encoding.UTF8.GetBytes($$"""{"temp":{{random.NextDouble() + (i == 799 ? 50 : 0)}}}"""),
            Headers = new()
            {
                { "ce_source", Encoding.UTF8.GetBytes($"/fridge/{i % 2}") },
                { "ce_time", Encoding.UTF8.GetBytes($"{start.AddMinutes(i / 2):s}Z") },
            },
        }));
        using var scratch = new Scratch();

        var config = scratch.Write("ldof.yaml", (await TuneAsync()).Output);
        var worker = new Command(["run", "--config", config, .. Cluster.Flags, "--http", "off", .. JudgesThePast]);
        await using (worker)
        {
            await Group.CaughtUpAsync(() => worker.Error);
        }

        var alert = JsonNode.Parse(Assert.Single(Cluster.ReadAll(Topics.Alerts)).Message.Value)!;
        Assert.Equal(("/fridge/1", start.AddMinutes(399)), ((string?)alert["key"], (DateTime)alert["time"]!));
    }

    [Fact]
    public async Task A_format_whose_producer_sends_no_key_is_merged_and_its_counters_survive_a_restart()
    {
        var random = new Random(1);
        List<string> lines = [.. Enumerable.Range(0, 400).Select(i =>
            $"net,host=a bytes_recv={(1000 * i) + random.Next(50) + (i == 399 ? 9000 : 0)}i "
            + $"{1_773_014_400 + (10 * i)}")];
        await Cluster.SendAsync(Topics.Input, 0, lines[..398].Where((_, i) => i % 2 == 0));
        await Cluster.SendAsync(Topics.Input, 1, lines[..399].Where((_, i) => i % 2 == 1 || i == 398));
        using var scratch = new Scratch();
        var tune = await TuneAsync();
        var config = scratch.Write("ldof.yaml", tune.Output);

        foreach (var more in new[] { [], lines[399..] })
        {
            await Cluster.SendAsync(Topics.Input, 0, more);
            var worker = new Command(
                ["run", "--config", config, .. Cluster.Flags, "--http", "off", "--grace", "1s", .. JudgesThePast]);
            await using (worker)
            {
                await Group.CaughtUpAsync(() => worker.Error);
            }
        }

        Assert.Contains("format: influx\nmerge-partitions: true", tune.Output);
        var alert = JsonNode.Parse(Assert.Single(Cluster.ReadAll(Topics.Alerts)).Message.Value)!;
        Assert.InRange((double)alert["features"]![0]!["value"]!, 995, 1005);
    }

    [Fact]
    public async Task A_topic_of_log_lines_is_learned_and_a_new_kind_alerts_once_across_restarts()
    {
        var lines = Enumerable.Range(0, 900).Select(i => i == 800 ? "cache was cleared" : $"served order {i}");
        await Cluster.SendAsync(Topics.Input, 0, lines);
        var sent = DateTime.UtcNow;
        await Wait.UntilAsync(() => DateTime.UtcNow > sent.AddSeconds(1), () => "the next second");
        using var scratch = new Scratch();
        var config = scratch.Write("ldof.yaml", (await TuneAsync()).Output);

        for (var run = 0; run < 2; run++)
        {
            await Cluster.SendAsync(Topics.Input, 0, ["cache was cleared", $"disk {run} is full"]);
            await using var worker = new Command(["run", "--config", config, .. Cluster.Flags, "--http", "off"]);
            await Group.CaughtUpAsync(() => worker.Error);
        }

        var tail = await Command.RunAsync(["tail", .. Cluster.Flags, "--alert-topic", Topics.Alerts, "--no-follow"]);
        var alert = Assert.Single(tail.Json, each => (string?)each["reason"] == "new");
        Assert.Equal("disk 0 is full", (string?)alert["event"]!["message"]);
    }

    [Fact]
    public async Task Framed_records_without_a_registry_ask_for_one()
    {
        Message<byte[]?, byte[]?> framed = new() { Value = LocalRegistry.Frame(7, [14]) };
        await Cluster.SendAsync(Topics.Input, 0, [framed]);

        var tune = await TuneAsync();

        Assert.Equal(1, tune.Status);
        Assert.Contains("with schema id 7. Set --schema-registry", tune.Error);
    }

    [Fact]
    public async Task An_empty_topic_is_named()
    {
        var tune = await TuneAsync();

        Assert.Equal((1, ""), (tune.Status, tune.Output));
        Assert.Contains($"no records in topic {Topics.Input}", tune.Error);
    }

    private Task<Command> TuneAsync(params string[] more) =>
        Command.RunAsync(["tune", .. Cluster.Flags, .. Topics.Flags, .. more]);

    private async Task SendAsync(Func<int, int> partitionOf)
    {
        var random = new Random(1);
        foreach (var partition in Enumerable.Range(0, 400).GroupBy(partitionOf))
        {
            await Cluster.SendAsync(Topics.Input, partition.Key, partition.Select(i =>
                $$"""{"ts":{{1_773_014_400 + (i / 2 * 10)}},"sensor":"s{{i % 2}}","temp":{{random.NextDouble()}}}"""));
        }
    }
}
