using System.Text.Json.Nodes;
using Ldof.Host.Tests.Support;
using Ldof.Host.Tests.Tuning;

namespace Ldof.Host.Tests.Commands;

public sealed class NamedDetectorTests : TableTest
{
    private const string Two = """
        key: pump
        k: 10
        cooldown: 20
        detectors:
          heat: {features: [temp], min-score: 3}
          all:
            preset: metrics
            key: null
            warm-up: 0
        """;

    private string Events => field ??= Csv("pump,temp,rpm", 1500, row =>
        $"{row % 3:000},{(row == 77 ? "hot" : Noise() + (row % 200 == 0 ? 30 : 0))},"
        + $"{Noise() + (row % 310 == 0 ? 30 : 0)}");

    [Fact]
    public async Task Each_gives_the_alerts_that_it_would_give_alone_under_its_name()
    {
        var config = Scratch.Write("ldof.yaml", Two);

        var both = await Command.RunAsync("replay", Events, "--config", config);

        var heat = await ReplayAsync("--key pump --k 10 --cooldown 20 --features temp --min-score 3");
        var all = await ReplayAsync("--k 10 --cooldown 20 --preset metrics --warm-up 0");
        Assert.Equal(heat, Unnamed(both.Json, "heat"));
        Assert.Equal(all, Unnamed(both.Json, "all"));
        var rows = both.Json.ConvertAll(alert => (int)alert["source"]!["row"]!);
        Assert.Equal(rows.Order(), rows);
        Assert.Contains("line 78: heat: 'temp' is 'hot'", both.Error);
        Assert.Contains("all: Read 1,499 events", both.Error);

        var one = await Command.RunAsync("replay", Events, "--config", config, "--detector", "heat");
        Assert.Equal(heat, Unnamed(one.Json, "heat"));
        Assert.Equal(heat.Count, one.Json.Count);
    }

    [Theory]
    [InlineData("--output csv", "share,detector\nheat/")]
    [InlineData("--output table", "detector")]
    [InlineData("--scores",
        "{\"row\":1,\"detector\":\"heat\",\"key\":\"001\",\"score\":null}\n{\"row\":1,\"detector\":\"all\",")]
    [InlineData("--scores --output csv", "row,key,score,detector\n1,001,,heat\n1,,,all\n")]
    public async Task Every_output_names_the_detector(string flags, string shown)
    {
        var config = Scratch.Write("ldof.yaml", Two.Replace("warm-up: 0", "warm-up: 500"));

        var run = await Command.RunAsync(["replay", Events, "--config", config, .. flags.Split(' ')]);

        Assert.Contains(shown, run.Output);
    }

    [Fact]
    public async Task A_detectors_own_option_beats_a_flag_and_says_so()
    {
        var run = await Command.RunAsync(
            "replay", Events, "--config", Scratch.Write("ldof.yaml", "detectors: {a: {k: 7}, b: {}}"), "--k", "9");

        Assert.Equal(
            [("a", 7), ("b", 9)],
            run.Json.Select(alert => ((string)alert["detector"]!, (int)alert["k"]!)).Distinct().Order());
        Assert.Contains("Detector a sets its own k, so --k does not apply", run.Error);
    }

    [Theory]
    [InlineData("replay --detector haet", Two, "Did you mean 'heat'?")]
    [InlineData("replay --detector a", "k: 5", "no detectors are named")]
    [InlineData("score", Two, "Add --detector with one of 'heat', 'all'")]
    [InlineData("tune", Two, "one detector at a time")]
    [InlineData("replay", "detectors:", "must hold each detector's name")]
    [InlineData("replay", "detector: {a: {k: 5}}", "Named detectors go under 'detectors:'")]
    [InlineData("replay", "detectors: [a, b]", "must hold each detector's name")]
    [InlineData("replay", "detectors: {window: 100}", "indent it under a detector's name")]
    [InlineData("replay", "detectors: {a/b: {}}", "'a/b' cannot name a detector")]
    [InlineData("replay", "detectors: {a: {}, a: {}}", "two detectors named a")]
    [InlineData("replay", "detectors: {a: {group: g}}", "is for the whole worker")]
    [InlineData("replay", "detectors: {a: {windw: 5}}", "Did you mean 'window'?")]
    [InlineData("replay", "detectors: {a: {k: 1}}", "k in detector a of")]
    [InlineData("replay", "detectors: {a: {}, b: {window: 20}}", "Detector b: --window 20 cannot hold")]
    [InlineData("replay", "detectors: {a: {}, b: {features: tmp}}", "Detector b: --features names 'tmp'")]
    public async Task A_mistake_names_the_detector_and_the_cure(string command, string config, string said)
    {
        var run =
            await Command.RunAsync([.. command.Split(' '), Events, "--config", Scratch.Write("ldof.yaml", config)]);

        Assert.Equal(2, run.Status);
        Assert.Contains(said, run.Error);
    }

    private static List<string> Unnamed(List<JsonNode> alerts, string name) =>
    [
        .. alerts.Where(alert => (string?)alert["detector"] == name).Select(alert => alert.ToJsonString()
            .Replace($"\"id\":\"{name}/", "\"id\":\"").Replace($"\"detector\":\"{name}\",", "")),
    ];

    private async Task<List<string>> ReplayAsync(string flags)
    {
        var alerts = (await Command.RunAsync(["replay", Events, .. flags.Split(' ')])).Json;
        Assert.NotEmpty(alerts);
        return alerts.ConvertAll(alert => alert.ToJsonString());
    }
}
