using Ldof.Host.Tests.Support;

namespace Ldof.Host.Tests.Commands;

/// <summary>The file commands on rows that are filtered, unnested or summed up before they are scored.</summary>
public sealed class ShapingCommandTests : IDisposable
{
    private const int Start = 1_773_014_400;

    private static readonly string[] ByMinute =
    [
        "--time", "t", "--where", "path != '/health'", "--every", "1m", "--compute", "n=count()",
        "--compute", "errors=avg(status >= 500)", "--k", "10",
    ];

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("score")]
    [InlineData("replay")]
    public async Task An_alert_is_about_its_interval_and_the_summary_accounts_for_every_row(string command)
    {
        var run = await Command.RunAsync([command, Log(), .. ByMinute]);

        var alert = run.Json.MaxBy(each => (double)each["score"]!)!;
        Assert.Equal("2026-03-09T01:20:00Z", (string)alert["time"]!);
        Assert.Equal("errors", (string)alert["features"]![0]!["name"]!);
        Assert.Equal(1, (double)alert["features"]![0]!["value"]!);
        Assert.Equal(Start + (81 * 60) - 1, (int)alert["event"]!["t"]!);
        Assert.Contains("6,001 events: 600 filtered out, 1 late, 5,400 aggregated. Closed 99 intervals:", run.Error);
        Assert.Contains("Left 1 open interval unscored", run.Error);
    }

    [Fact]
    public async Task Tune_counts_intervals_and_its_config_gives_the_same_alerts()
    {
        var tune = await Command.RunAsync(["tune", Log(), .. ByMinute]);
        var tuned = await Command.RunAsync("replay", Log(), "--config", _scratch.Write("tuned.yaml", tune.Output));

        Assert.Contains("Sample: 99 intervals", tune.Error);
        Assert.Equal((await Command.RunAsync(["replay", Log(), .. ByMinute])).Output, tuned.Output);
        Assert.Contains($"1.5{1000.0 * tuned.Json.Count / 99,11:0.00}", tune.Error);
    }

    [Fact]
    public async Task Elements_of_one_record_have_ids_of_their_own_and_one_rejection_between_them()
    {
        var file = _scratch.Write("batch.jsonl", """{"v":[1,2,3,4,5,6,"x",900,"y",-700]}""");

        var run = await Command.RunAsync("score", file, "--unnest", "v", "--features", "v", "--k", "3", "--top", "2");

        Assert.Equal([$"{file}/1#7", $"{file}/1#9"], run.Json.Select(alert => (string)alert["id"]!).Order());
        Assert.Contains("Rejected 1 row", run.Error);
    }

    [Theory]
    [InlineData("North pump", "North\u00a0pump", @"'North pump' and 'North\u00a0pump'")]
    [InlineData("p1 ", "p1", "'p1 ' and 'p1'")]
    [InlineData("a b", "ab", null)]
    public async Task Keys_that_differ_only_in_their_spaces_draw_a_warning(string first, string second, string? names)
    {
        var file = _scratch.Write("keys.jsonl", new[] { first, second }.Select(key => $$"""{"k":"{{key}}","x":1}"""));

        var run = await Command.RunAsync("replay", file, "--key", "k", "--features", "x");

        Assert.Equal(names is not null, run.Error.Contains($"Warning: The keys {names}"));
    }

    [Fact]
    public async Task Rejections_show_a_few_lines_for_each_cause_unless_all_are_asked_for()
    {
        var file = _scratch.Write("bad.csv", ["a,b", .. Enumerable.Repeat("1,2\n3,oops\n4,", 100)]);
        string[] arguments = ["replay", file, "--features", "a,b"];

        var few = await Command.RunAsync(arguments);
        var all = await Command.RunAsync([.. arguments, "--log-level", "debug"]);

        Assert.Equal([10, 200], new[] { few, all }.Select(run => run.Error.Split(": line ").Length - 1));
        Assert.Contains("Rejected 200 rows: 100 not_a_number, 100 missing_feature.", few.Error);
    }

    [Theory]
    [InlineData(0, "Every row was filtered out", "--where", "path = '/ITEM'")]
    [InlineData(2, "put it in single quotes", "--where", "path = item")]
    [InlineData(2, "Write NAME=EXPRESSION", "--compute", "status >= 500")]
    [InlineData(2, "Two features are named 'status'", "--features", "status", "--compute", "status=1")]
    [InlineData(2, "Name its column with --time", "--compute", "x=rate(status)")]
    [InlineData(2, "Name its column with --time", "--every", "1m")]
    [InlineData(2, "at least 1ms", "--every", "0")]
    [InlineData(2, "more than 1000 intervals", "--every", "1s", "--grace", "1h")]
    [InlineData(2, "Name their field with --key", "--peers", "all")]
    [InlineData(2, "does not go with --slide", "--peers", "all", "--key", "path", "--slide", "10")]
    [InlineData(2, "Did you mean 'Europe/Berlin'?", "--timezone", "Berlin")]
    public async Task A_mistake_is_named_with_its_cure(int status, string cure, params string[] flags)
    {
        var run = await Command.RunAsync(["replay", Log(), .. flags]);

        Assert.Contains(cure, run.Error);
        Assert.Equal(status, run.Status);
    }

    /// <summary>A request each second for 100 minutes, of which the 81st fails, and one straggler.</summary>
    private string Log()
    {
        var random = new Random(1);
        var rows = Enumerable.Range(0, 6000).Select(second =>
            $"{Start + second},{(second % 10 == 0 ? "/health" : "/item")},"
            + (second / 60 == 80 || random.Next(10) == 0 ? 503 : 200));
        return _scratch.Write("log.csv", ["t,path,status", .. rows, $"{Start},/item,200"]);
    }
}
