using System.Globalization;
using System.Text.RegularExpressions;
using Ldof.Host.Tests.Support;
using Ldof.Host.Tests.Tuning;

namespace Ldof.Host.Tests.Commands;

public sealed class SlideSummaryTests : TableTest
{
    private string Events => Csv("a,b,bad", 1030, row =>
        row % 170 == 85 ? $"{20 + row},{Noise()},1" : $"{Noises(2)},0");

    [Fact]
    public async Task The_summary_counts_the_events_that_no_slide_has_reached()
    {
        var run = await Command.RunAsync("replay", Events, "--slide", "100", "--min-score", "50", "--label", "bad");

        var summary = run.Error.Split('\n').Single(line => line.StartsWith("Read 1,030", StringComparison.Ordinal));
        var counts = Regex.Matches(summary, @"[:,] (\d+) ").Select(count => Number(count.Groups[1].Value));
        Assert.Contains("30 not reached by a slide", summary);
        Assert.Equal(1030, counts.Sum());
        Assert.Contains("ROC AUC 1.000", run.Error);
    }

    [Fact]
    public async Task Tune_never_shows_more_alerts_than_scores_that_reach_the_threshold()
    {
        var run = await Command.RunAsync("tune", Events, "--slide", "100", "--label", "bad");

        var rows = run.Error.Split('\n').Select(line => line.Split(' ', StringSplitOptions.RemoveEmptyEntries))
            .Where(cells => cells.Length >= 6 && char.IsAsciiDigit(cells[0][0]))
            .Select(cells => (Alerts: Number(cells[1]), Reach: Number(cells[2])))
            .ToList();
        Assert.Equal(6, rows.Count);
        Assert.All(rows, row => Assert.InRange(row.Alerts, 1, row.Reach));
    }

    [Fact]
    public async Task Tune_lowers_the_default_k_for_a_small_window_and_refuses_a_given_one()
    {
        var lowered = await Command.RunAsync("tune", Events, "--window", "40");
        var given = await Command.RunAsync("tune", Events, "--window", "40", "--k", "50");

        Assert.Contains("window: 40\nk: 20\n", lowered.Output);
        Assert.Equal((0, 2), (lowered.Status, given.Status));
    }

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);
}
