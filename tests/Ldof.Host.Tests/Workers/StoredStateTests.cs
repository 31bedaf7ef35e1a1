using System.Text;
using System.Text.Json.Nodes;
using Confluent.Kafka;
using Ldof.Host.Tests.Support;
using Ldof.Testing.Kafka.Clusters;
using Ldof.Testing.Kafka.Trials;

namespace Ldof.Host.Tests.Workers;

/// <summary>
/// State that a release wrote after reading the first 300 of events.jsonl. These files are never changed: every later
/// release must go on from them.
/// </summary>
public sealed class StoredStateTests
{
    private const int ReadBefore = 300;
    private const string Time = "--window 4m --cooldown 1m --smooth 2 --shingle 2 --missing previous --max-keys 5";
    private const string Slide = "--window 20 --slide 6 --smooth 2 --cooldown 3";
    private const string Metrics = "--preset metrics --warm-up 20 --cooldown 10";

    private static readonly string Data = Path.Combine(AppContext.BaseDirectory, "Data");

    [Theory]
    [InlineData("count", "--window 30")]
    [InlineData("time", Time)]
    [InlineData("slide", Slide)]
    [InlineData("metrics", Metrics)]
    public Task Format_1_opens_whole_and_gives_the_alerts_of_an_unbroken_run(string group, string flags) =>
        GoesOnAsync("state-v1", group, flags.Split(' '));

    /// <summary>The upgraded one starts with checkpoints of format 1.</summary>
    [Theory]
    [InlineData("count", "--window 30")]
    [InlineData("time", Time)]
    [InlineData("slide", Slide)]
    [InlineData("metrics", Metrics)]
    [InlineData("upgraded", Metrics)]
    public Task So_does_format_2(string group, string flags) => GoesOnAsync("state-v2", group, flags.Split(' '));

    /// <summary>The monitor has been corrected since, so an unbroken run is only the same in what it finds.</summary>
    [Fact]
    public Task The_monitor_goes_on_to_the_same_keys_and_times() => GoesOnAsync(
        "state-v2",
        "monitor",
        "--preset monitor --window 30 --silence 1m --direction b=up".Split(' '),
        alert => JsonNode.Parse(alert) is var json ? $"{json!["key"]} {json["time"]} {json["status"]}" : "");

    /// <summary>The incidents are those that a replay by that release leaves open.</summary>
    [Theory]
    [InlineData("{renamed: {}}")]
    [InlineData(null)]
    public async Task What_the_monitor_had_open_resolves_if_it_is_removed_or_changed(string? detectors)
    {
        using var scratch = new Scratch();
        var topics = new Topics("monitor", Partitions: 1);
        using var cluster = new EmbeddedCluster();
        using var watch = new GroupWatch(cluster, topics.Group, topics.Input, 1);
        await LoadAsync(cluster, topics, "state-v2");
        string[] config = detectors is null ? [] : ["--config", scratch.Write("a.yaml", $"detectors: {detectors}")];

        await using var worker = new Command(
            ["run", .. cluster.Flags, .. topics.Flags, .. EventMaker.Flags, .. config, "--http", "off",
                "--checkpoint-interval", "100ms"]);
        await watch.CaughtUpAsync(() => worker.Error);

        string[] open = ["254#silence-ca0080be96a754fe", "277#silence-1d39a0b5d7f9da3e", "278", "283"];
        Assert.Equal(
            open.Select(incident => $"{topics.Input}/0/{incident}#forgotten"),
            Verdict.Sent(cluster, topics).Where(alert => alert.Content.Contains("\"outcome\":\"forgotten\""))
                .Select(alert => alert.Id).Order());
    }

    [Fact]
    public Task So_do_named_detectors() =>
        GoesOnAsync("state-v2", "named", ["--config", Path.Combine(Data, "state-v2", "named.yaml")]);

    private static async Task GoesOnAsync(
        string version, string group, string[] flags, Func<string, string>? part = null)
    {
        part ??= alert => alert;
        string[] detection = [.. EventMaker.Flags, .. flags];
        var topics = new Topics(group, Partitions: 1);
        using var cluster = new EmbeddedCluster();
        using var watch = new GroupWatch(cluster, group, topics.Input, 1);
        var events = await LoadAsync(cluster, topics, version);

        await using var worker = new Command(
            ["run", .. cluster.Flags, .. topics.Flags, .. detection, "--http", "off", "--checkpoint-interval",
                "100ms"]);
        await watch.CaughtUpAsync(() => worker.Error);

        var expected = (await Verdict.ReplayAsync(events, detection)).Alerts;
        var sentBefore = (await Verdict.ReplayAsync(events[..ReadBefore], detection)).Alerts;
        Assert.Contains($"from offset {ReadBefore};", worker.Error);
        Assert.DoesNotContain($"Partition {topics.Input}", worker.Error);
        Assert.NotEqual(sentBefore, expected);
        Assert.Equal(
            expected.Skip(sentBefore.Count)
                .Select(alert => Verdict.WithIncidentFrom(alert.Content, "", row => $"{topics.Input}/0/{row - 1}"))
                .Select(part)
                .Order(),
            Verdict.Sent(cluster, topics).Select(alert => part(alert.Content)).Order());
    }

    private static async Task<string[]> LoadAsync(Cluster cluster, Topics topics, string version)
    {
        var events = await File.ReadAllLinesAsync(Path.Combine(Data, "state-v1", "events.jsonl"));
        await topics.CreateAsync(cluster);
        await cluster.SendAsync(topics.Input, 0, events);
        await cluster.SendAsync(
            topics.State, 0, File.ReadLines(Path.Combine(Data, version, $"{topics.Group}.jsonl")).Select(ToRecord));
        return events;
    }

    private static Message<byte[]?, byte[]?> ToRecord(string line)
    {
        var record = JsonNode.Parse(line)!;
        return new()
        {
            Key = Encoding.UTF8.GetBytes((string)record["key"]!),
            Value = Convert.FromBase64String((string)record["value"]!),
        };
    }
}
