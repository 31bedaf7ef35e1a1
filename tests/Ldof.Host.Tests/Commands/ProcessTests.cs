using System.Text.Json.Nodes;
using Ldof.Host.Tests.Support;
using Ldof.Testing.Kafka.Processes;
using Ldof.Testing.Streams;

namespace Ldof.Host.Tests.Commands;

/// <summary>What only a real process shows: pipes, signals, and commands that meet through a broker.</summary>
public sealed class ProcessTests
{
    [Fact]
    public async Task The_demo_shows_alerts_and_beats_chance()
    {
        using var demo = Child.Ldof("demo");

        Assert.Equal((0, ""), (await demo.ExitAsync(), demo.Log));
        var output = string.Join('\n', demo.Output);
        Assert.Matches(@"score +rank +driven by +share +value +expected", output);
        Assert.Matches(
            @"Read 14,500 events: .* pruned .* 87 alerts\.\n21 of the 87 alerts hit .* chance would hit 0\.3", output);
    }

    [Fact]
    public async Task The_web_demo_opens_and_resolves_an_incident_and_says_that_its_data_is_generated()
    {
        using var demo = Child.Ldof("demo", "--scenario", "web");

        Assert.Equal((0, ""), (await demo.ExitAsync(), demo.Log));
        var output = string.Join('\n', demo.Output);
        Assert.Matches(@"12:1\d:00 +(warning|critical) +traffic: errors on checkout", output);
        Assert.Matches(@"12:\d\d:00 +resolved +traffic: errors on checkout", output);
        Assert.Matches(@"13:00:00 +(warning|critical) +clients: .*203\.0\.113\.66", output);
        Assert.Contains("The data is generated", output);
    }

    [Fact]
    public async Task The_fleet_demo_makes_one_story_of_its_storm_with_the_origin_first()
    {
        using var demo = Child.Ldof("demo", "--scenario", "fleet", "--output", "json");

        Assert.Equal(0, await demo.ExitAsync());
        var storm = demo.Output.Where(line => line.Contains("all in zone east")).ToList();
        Assert.Single(storm, line => line.Contains("Over: ping_ms rose on 20 hosts"));
        Assert.All(storm, line => Assert.Contains("First: ping_ms on east|host-07", line));
        Assert.Contains("The data is generated", demo.Log);
    }

    [SkippableFact]
    public async Task Broker_feed_run_and_tail_give_what_replay_gives()
    {
        Skip.If(OperatingSystem.IsWindows(), "It needs POSIX signals.");
        using var scratch = new Scratch();
        var rows = TestEvent.Noise(1, 1500, keys: 3)
            .Select(each => $"{each.Key};{each.Values[0]:0.000};{each.Values[1]:0.000}".Replace('.', ','));
        var file = scratch.Write("pumps.csv", ["pump;temp;rpm", .. rows]);
        using var broker = Child.Ldof("broker", "--port", "0");
        await broker.LoggedAsync("The broker is up");
        await Wait.UntilAsync(() => broker.Output.Count > 0, () => "the broker's address");
        string[] at =
            ["--bootstrap-servers", broker.Output.First()], detection = ["--features", "temp,rpm", "--key", "pump"];
        var expected = (await Command.RunAsync(["replay", file, .. detection])).Json;

        Assert.Contains(
            "Sent 1,500 rows",
            (await Command.RunAsync(["feed", file, "--topic", "pumps", "--key", "pump", .. at])).Error);
        using var worker = Child.Ldof(["run", "--topic", "pumps", "--http", "off", .. at, .. detection]);
        using var tail = Child.Ldof(["tail", .. at]);
        await Wait.UntilAsync(
            () => tail.Output.Count >= expected.Count, () => $"the alerts:\n{worker.Log}\n{tail.Log}");
        foreach (var child in new[] { tail, worker, broker })
        {
            child.Terminate();
            Assert.True(await child.ExitAsync() == 0, child.Log);
        }

        static string Gist(JsonNode? alert) => $"{alert!["key"]} {alert["score"]} {alert["rank"]} {alert["features"]}";
        Assert.Equal(expected.Select(Gist).Order(), tail.Output.Select(line => Gist(JsonNode.Parse(line))).Order());
        Assert.All(worker.Log.Split('\n'), line => Assert.NotNull(JsonNode.Parse(line)!["@m"]));
    }

    [SkippableFact]
    public async Task A_live_pipe_alerts_as_it_happens_and_a_signal_ends_it_quietly()
    {
        Skip.If(OperatingSystem.IsWindows(), "It needs POSIX signals.");
        using var replay = Child.Ldof("replay", "-", "--features", "v", "--k", "5");

        await replay.Input.WriteAsync(string.Concat(Enumerable.Repeat("{\"v\":1}\n", 10)) + "{\"v\":2}\n");
        await Wait.UntilAsync(() => replay.Output.Count == 1, () => $"an alert:\n{replay.Log}");
        replay.Terminate();

        Assert.Equal((130, ""), (await replay.ExitAsync(), replay.Log));
    }

    [SkippableFact]
    public async Task A_closed_pipe_ends_endless_work_quietly()
    {
        Skip.If(OperatingSystem.IsWindows(), "It needs a POSIX shell.");
        var line = $"set -o pipefail; (yes '{{\"v\":1}}' 2>&- || true) | dotnet '{Child.LdofAssembly}' replay - "
            + "--features v --scores | head -1";

        using var shell = new Child("bash", ["-c", line]);

        Assert.Equal((0, ""), (await shell.ExitAsync(), shell.Log));
        Assert.Equal(["""{"row":1,"score":null}"""], shell.Output);
    }
}
