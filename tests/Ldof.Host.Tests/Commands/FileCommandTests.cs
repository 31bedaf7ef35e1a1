using Ldof.Core;
using Ldof.Host.Tests.Support;
using Ldof.Testing;
using Ldof.Testing.Streams;

namespace Ldof.Host.Tests.Commands;

public sealed class FileCommandTests : IDisposable
{
    private static readonly List<TestEvent> Events = TestEvent.Noise(1, 300);

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public async Task Score_prints_the_highest_of_the_naive_scores()
    {
        var expected = NaiveScorer.ScoreAll([.. Events.Select(each => each.Values)], new ScoringOptions())
            .Index()
            .OrderByDescending(each => each.Item.Score);

        var alerts = (await Command.RunAsync("score", Csv())).Json;

        Assert.Equal(
            expected.Take(10).Select(each => each.Index + 1), alerts.Select(alert => (int)alert["source"]!["row"]!));
        Assert.Equal(Enumerable.Range(1, 10), alerts.Select(alert => (int)alert["rank"]!));
        Assert.Equal(expected.First().Item.Score, (double)alerts[0]["score"]!, 1e-7);
        Assert.Equal(300, (int)alerts[0]["windowSize"]!);
    }

    [Theory]
    [InlineData("")]
    [InlineData("--shingle 3 --smooth 2 --method blend")]
    public async Task The_last_row_scores_the_same_in_score_and_replay(string flags)
    {
        string[] arguments = [Csv(), "--scores", .. flags.Split(' ', StringSplitOptions.RemoveEmptyEntries)];

        var (score, replay) =
            (await Command.RunAsync(["score", .. arguments]), await Command.RunAsync(["replay", .. arguments]));

        Assert.Equal((300, 300), (score.Json.Count, replay.Json.Count));
        Assert.Equal(score.Json[^1].ToJsonString(), replay.Json[^1].ToJsonString());
        Assert.StartsWith("{\"row\":1,\"score\":null}\n", replay.Output);
    }

    [Theory]
    [InlineData("score")]
    [InlineData("replay")]
    public async Task A_bad_row_is_reported_by_its_line_and_the_run_goes_on(string command)
    {
        var run = await Command.RunAsync(command, Csv(rows => rows[99] = "oops,1"), "--scores");

        Assert.Equal(0, run.Status);
        Assert.Equal(Enumerable.Range(1, 300).Except([100]), run.Json.Select(line => (int)line["row"]!));
        Assert.Matches("line 101: .*oops", run.Error);
        Assert.Contains("Rejected 1 row: 1 not_a_number.", run.Error);
    }

    [Theory]
    [InlineData("score")]
    [InlineData("replay")]
    public async Task A_file_with_no_usable_row_fails(string command)
    {
        var run = await Command.RunAsync(
            command, _scratch.Write("bad.jsonl", """{"v":"x"}""", """{"v":null}"""), "--features", "v");

        Assert.Equal((1, ""), (run.Status, run.Output));
        Assert.Contains("no usable row", run.Error);
    }

    [Fact]
    public async Task Too_few_rows_are_met_with_what_would_work()
    {
        var file = Csv(rows => rows.RemoveRange(20, 280));

        var (score, replay) = (await Command.RunAsync("score", file), await Command.RunAsync("replay", file));

        Assert.Equal((2, 0), (score.Status, replay.Status));
        Assert.Contains("Use --k 19 or less", score.Error);
        Assert.Contains("a key needs 51 rows", replay.Error);
    }

    [Theory]
    [InlineData("score")]
    [InlineData("replay")]
    [InlineData("replay --slide 20")]
    public async Task A_label_gives_precision_and_recall(string command)
    {
        var file = _scratch.Write(
            "labelled.csv", ["v,bad", .. Enumerable.Range(0, 200).Select(i => i == 150 ? "99,1" : $"{Math.Sin(i)},0")]);

        var run = await Command.RunAsync([.. command.Split(' '), file, "--label", "bad", "--min-score", "100"]);

        Assert.Contains("precision 1.000 (1 of 1 alerts), recall 1.000", run.Error);
    }

    [Theory]
    [InlineData("table", "=cmd|\\u001b[2J\\u202e")]
    [InlineData("csv", ",'=cmd|")]
    [InlineData("json", "\"key\":\"=cmd|\\u001B[2J\\u202e\"")]
    public async Task A_hostile_key_stays_text(string format, string shown)
    {
        var events =
            Enumerable.Range(0, 20).Select(i => $$"""{"k":"=cmd|\u001b[2J\u202e","v":{{(i == 19 ? 2 : 1)}}}""");

        var run = await Command.RunAsync(
            "replay", _scratch.Write("keys.jsonl", events), "--key", "k", "--k", "5", "--features", "v", "--output",
            format);

        Assert.Contains(shown, run.Output);
        Assert.DoesNotContain(run.Output, character => character is '\u001b' or '\u202e');
    }

    [Fact]
    public async Task A_terminal_gets_a_table_with_enough_digits_to_show_the_gap()
    {
        var file = _scratch.Write("big.csv", ["v", .. Enumerable.Repeat("1700000000.1", 60), "1700000000.2"]);

        var run = await new Command(["replay", file, "--features", "v"], new() { ["NO_COLOR"] = "1" }, onTerminal: true)
            .EndedAsync();

        Assert.Matches(@"row +score +rank +driven by +share +value +expected\n", run.Output);
        Assert.Matches(@"\n +61 +25\.00 +1 +v +100% +1700000000\.2 +1700000000\.1\n", run.Output);
    }

    private string Csv(Action<List<string>>? change = null)
    {
        var rows = Events.ConvertAll(each => string.Join(',', each.Values));
        change?.Invoke(rows);
        return _scratch.Write("events.csv", ["temp,rpm", .. rows]);
    }
}
