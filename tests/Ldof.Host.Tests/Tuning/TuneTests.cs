using System.Globalization;
using System.Text.RegularExpressions;
using Ldof.Core.Evaluation;
using Ldof.Host.Tests.Support;

namespace Ldof.Host.Tests.Tuning;

public sealed class TuneTests : TableTest
{
    [Theory]
    [InlineData("--window 500")]
    [InlineData("--key pump --cooldown 20 --k 10")]
    [InlineData("--preset metrics")]
    [InlineData("--time at --window 5m --shingle 2")]
    [InlineData("--slide 200 --method lof --min-score 1.2")]
    public async Task Replay_under_the_printed_config_gives_the_alerts_and_accuracy_that_tune_counted(string flags)
    {
        var file = Csv("at,pump,a,b,total,bad", 1000, row => $"{1_700_000_000 + row},p{row % 2},"
            + $"{Noise() + (row % 170 == 0 ? 9 : 0)},{Noise()},{row * row},{(row % 85 == 0 ? 1 : 0)}");

        var tune = await Command.RunAsync(
            ["tune", file, "--label", "bad", .. flags.Split(' ', StringSplitOptions.RemoveEmptyEntries)]);
        var replay = await Command.RunAsync("replay", file, "--label", "bad", "--config", Config(tune));

        Assert.True(tune.Status == 0, tune.Error);
        Assert.NotEmpty(replay.Json);
        Assert.Equal(replay.Json.Count, Chosen(tune)[1]);
        Assert.Contains(replay.Error.Split('\n').Single(line => line.Contains("ROC AUC")), tune.Error);
    }

    [Fact]
    public async Task The_dimension_is_that_of_the_data_and_sets_the_bound()
    {
        var file = Csv("a,b,c,d", 600, _ => (Noise(), Noise()) is var (u, v) ? $"{u},{v},{u + v},{u - v}" : "");

        var tune = await Command.RunAsync("tune", file);

        var dimension = Number(Regex.Match(tune.Error, "dimension: about ([0-9.]+),").Groups[1].Value);
        Assert.InRange(dimension, 1.7, 2.3);
        Assert.Equal(1000 * FalseDetection.Bound(50, dimension, 1.5), Chosen(tune)[3], tolerance: 10);
        Assert.Contains("\nk: 50\n", tune.Output);
    }

    [Fact]
    public async Task Many_dimensions_raise_k_and_a_given_k_below_them_is_kept_with_a_warning()
    {
        var file = Csv(Columns(40), 300, _ => Noises(40));

        var (free, given) = (await Command.RunAsync("tune", file), await Command.RunAsync("tune", file, "--k", "5"));

        Assert.Matches("\nk: [6-9]0\n", free.Output);
        Assert.Contains("\nk: 5\n", given.Output);
        Assert.Contains("should be above the intrinsic dimension", given.Error);
    }

    [Fact]
    public async Task A_short_file_gets_a_k_that_it_can_fill()
    {
        var tune = await Command.RunAsync("tune", Csv("a,b", 40, _ => Noises(2)));

        Assert.Contains("\nk: 20\n", tune.Output);
        Assert.Contains("too few rows for 50", tune.Error);
    }

    [Theory]
    [InlineData(5, "--features", "a", "needs 20 in one window. Use more rows.")]
    [InlineData(30, "--k", "30", "needs 31 in one window. Use more rows, or a lower --k.")]
    [InlineData(100, "--key", "user", "a --key with fewer values")]
    public async Task Too_few_rows_are_refused_with_the_cure(int rows, string flag, string value, string cure)
    {
        var tune = await Command.RunAsync("tune", Csv("user,a", rows, row => $"u{row},{Noise()}"), flag, value);

        Assert.Equal((1, ""), (tune.Status, tune.Output));
        Assert.Contains(cure, tune.Error);
    }

    [Fact]
    public async Task A_long_file_is_sampled_and_a_few_of_its_many_keys_are_followed_on()
    {
        var file = Csv("user,a", 80_000, row => $"u{row % 2000},{Random.NextDouble()}");

        var plain = await Command.RunAsync("tune", file);
        var keyed = await Command.RunAsync("tune", file, "--key", "user");

        Assert.Contains("20,000 events from the first 20,000 rows", plain.Error);
        Assert.Contains("20,600 events from the whole file", keyed.Error);
        Assert.Contains("only 400 events got a score", keyed.Error);
    }

    [Fact]
    public async Task A_bad_row_is_reported_by_its_line_and_passed_over()
    {
        var tune = await Command.RunAsync("tune", Csv("a,b", 200, row => row == 7 ? "oops,1" : Noises(2)));

        Assert.Contains("line 8", tune.Error);
        Assert.Contains("Sample: 199 events", tune.Error);
    }

    [Fact]
    public async Task Odd_names_survive_the_config_file_and_cannot_act_on_a_terminal()
    {
        string[] names = ["a: b", "#c", "say \"x\" y", "back\\slash", "null", "\e[31mtempé🌡"];
        var header = string.Join(',', names.Select(name => $"\"{name.Replace("\"", "\"\"")}\""));
        var file = Csv(header, 200, _ => Noises(names.Length));

        var tune = await Command.RunAsync("tune", file);
        var score = await Command.RunAsync("score", file, "--config", Config(tune), "--min-score", "0");

        Assert.DoesNotContain('\e', tune.Output + tune.Error);
        Assert.Equal(names.Order(), score.Json[0]["features"]!.AsArray().Select(f => (string)f!["name"]!).Order());
    }

    [Fact]
    public async Task The_config_holds_what_a_worker_takes_and_nothing_about_the_file()
    {
        var file = Csv("pump;a;bad", 200, row => $"p1;{Noise()};{row % 2}");

        var tune = await Command.RunAsync(
            "tune", file, "--key", "pump", "--label", "bad", "--delimiter", ";", "--topic", "pumps", "--smooth", "3");

        Assert.Equal(
            ["features: [a]", "k: 50", "key: [pump]", "min-score: 1.5", "smooth: 3", "top: 5", "topic: [pumps]",
                "window: 1000"],
            tune.Output.Split('\n').Where(line => line is [not '#', ..]).Order(StringComparer.Ordinal));
    }

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    /// <summary>The first four cells of the table's row for the threshold in the config.</summary>
    private static double[] Chosen(Command tune) =>
    [
        .. tune.Error.Split('\n').Single(line => line.Contains("<- in the config"))
            .Split(' ', StringSplitOptions.RemoveEmptyEntries).Take(4).Select(Number),
    ];

    private string Config(Command tune) => Scratch.Write("ldof.yaml", tune.Output);
}
