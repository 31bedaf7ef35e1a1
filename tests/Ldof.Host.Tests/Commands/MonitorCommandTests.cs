using Ldof.Host.Tests.Support;
using Ldof.Host.Tests.Tuning;

namespace Ldof.Host.Tests.Commands;

public sealed class MonitorCommandTests : TableTest
{
    private const string Monitor = "--time at --key host --preset monitor";

    [Theory]
    [InlineData("--preset monitor --slide 10", "leave out --slide")]
    [InlineData("--preset monitor --shingle 2", "leave out --shingle")]
    [InlineData("--limit cpu=100", "Add --preset monitor")]
    [InlineData("--preset monitor --limit cpu=full", "must be a feature and a number")]
    [InlineData("--preset monitor --horizon 2h", "is the time to a --limit")]
    [InlineData("--for 5m", "Add --incidents")]
    [InlineData("--preset monitor --quiet-before 09/03/2026", "such as 2026-03-09T08:00:00Z")]
    [InlineData("--preset monitor --retire 5m --silence 10m", "Make it the longer of the two")]
    [InlineData("--preset monitor --time at --window 7d", "Give a number")]
    [InlineData("--incidents --slide 10", "does not go with --slide")]
    [InlineData("--silence 10m", "--silence needs each row's time")]
    [InlineData("--direction sideways", "must be up, down or both")]
    [InlineData("--min-change cpu=lots", "must be an amount such as 5 or 20%")]
    [InlineData("--features cpu --direction cup=up", "names 'cup', which is no feature. Use one of 'cpu'")]
    public async Task Options_that_cannot_work_are_refused_with_the_cure(string flags, string message)
    {
        var replay = await RunAsync("replay", flags);

        Assert.Equal(2, replay.Status);
        Assert.Contains(message, replay.Error.ReplaceLineEndings(" "));
    }

    [Fact]
    public async Task An_incident_and_a_silence_open_and_resolve_and_the_counts_add_up()
    {
        var replay = await RunAsync("replay", $"{Monitor} --silence 10m");

        Assert.Equal(
            ["a firing change", "a resolved change", "b firing silence", "b resolved silence"],
            replay.Json.Select(message => $"{message["key"]} {message["status"]} {message["reason"]}"));
        Assert.Equal(4, replay.Json.DistinctBy(message => (string?)message["id"]).Count());
        Assert.Null(replay.Json[1]["score"]);
        Assert.Equal("recovered", (string?)replay.Json[1]["outcome"]);
        Assert.Contains(
            "Read 600 events: 20 unscored while warming up, 578 pruned below 1/2, 1 within an incident, 1 alert. "
            + "Also 1 silence and 2 resolutions.",
            replay.Error.ReplaceLineEndings(" "));
    }

    [Theory]
    [InlineData("", true)]
    [InlineData(" --time at", false)]
    public async Task A_time_zone_for_rows_without_times_is_warned_of(string time, bool warns)
    {
        var replay = await RunAsync("replay", $"--preset monitor --timezone Europe/Paris{time}");

        Assert.Equal((0, warns), (replay.Status, replay.Error.Contains("--timezone has no effect")));
    }

    [Fact]
    public async Task Every_kind_of_message_fits_a_table_and_a_csv_file()
    {
        var table = await RunAsync("replay", $"{Monitor} --silence 10m --output table");
        var csv = await RunAsync("replay", $"{Monitor} --silence 10m --output csv");

        Assert.Contains("cpu on a rose to 90 from about 21", table.Output);
        Assert.Contains("b is sending again", table.Output);
        var lines = csv.Output.Split('\n', StringSplitOptions.RemoveEmptyEntries);
        Assert.EndsWith(",status,incident,reason,severity,outcome,summary", lines[0]);
        Assert.Equal(lines[0].Split(',').Length, lines[4].Split(',').Length);
        Assert.EndsWith(",silence,warning,recovered,b is sending again", lines[4]);
    }

    [Fact]
    public async Task Without_incidents_the_monitor_sends_every_alarm_and_no_resolution()
    {
        var replay = await RunAsync("replay", $"{Monitor} --incidents false");

        Assert.Equal([201, 203], replay.Json.Select(message => (int)message["source"]!["row"]!));
        Assert.All(replay.Json, message => Assert.Null(message["incident"]));
    }

    [Fact]
    public async Task Tuning_gives_a_config_that_replays_with_the_monitor()
    {
        var tune = await RunAsync("tune", Monitor);

        var replay = await RunAsync("replay", $"--config {Scratch.Write("ldof.yaml", tune.Output)}");

        Assert.Equal(["firing", "resolved"], replay.Json.Select(message => (string?)message["status"]));
    }

    [Fact]
    public async Task An_alert_on_a_running_mean_shows_that_mean()
    {
        var file = Csv("status", 200, row => row == 200 ? "500" : "200");

        var replay = await Command.RunAsync("replay", file, "--preset", "metrics");

        var feature = Assert.Single(replay.Json)["features"]![0]!;
        Assert.Equal((500, 200), ((int)feature["value"]!, (int)feature["expected"]!));
        Assert.Equal(300, (double)feature["smoothed"]!, tolerance: 0.1);
    }

    /// <summary>Two hosts take turns. One has a spike of two events, and the other later misses 30 turns.</summary>
    private Task<Command> RunAsync(string command, string flags)
    {
        var file = Csv("at,host,cpu", 600, row =>
        {
            var host = row % 2 == 1 || row is > 400 and <= 460 ? "a" : "b";
            return $"{1_773_000_000 + (30 * row)},{host},{(row is 201 or 203 ? 90 : 20 + (row / 2 % 3))}";
        });
        return Command.RunAsync([command, file, .. flags.Split(' ')]);
    }
}
