using Ldof.Core.Options;
using Ldof.Host.Parsing;
using Ldof.Host.Settings;
using Ldof.Host.Terminals;
using Ldof.Host.Tests.Support;
using Ldof.Host.Workers;

namespace Ldof.Host.Tests.Parsing;

public sealed class SettingsTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("k: 11\ntop: 12\nmin_score: 13\nfeatures: [a, 'b, c']\nport: 1\nkafka:\n  a.b: file\n  c: file")]
    [InlineData(
        """{"k": 11, "top": 12, "minScore": 13, "features": ["a", "b, c"], "kafka": {"a.b": "file", "c": "file"}}""")]
    public void Flags_beat_the_environment_which_beats_the_file_which_beats_the_preset(string config)
    {
        var environment = new Dictionary<string, string>
        {
            ["LDOF_CONFIG"] = _scratch.Write("ldof.yaml", config),
            ["LDOF_K"] = "21",
            ["LDOF_TOP"] = "22",
            ["LDOF_KAFKA_A_B"] = "environment",
            ["LDOF_KAFKA_LOG__LEVEL"] = "environment",
        };

        var settings = Parse("run --k 31 --preset metrics --key @key -X log_level=a=b", environment);

        var options = settings.ToOptions();
        Assert.Equal((31, 22, 13, 10_000), (options.K, options.Top, options.MinScore, options.Window.Amount));
        Assert.Equal(["a", "b, c", "@key"], [.. options.Features, .. options.KeyFields]);
        Assert.Equal(
            new Dictionary<string, string> { ["a.b"] = "environment", ["c"] = "file", ["log_level"] = "a=b" },
            settings.Kafka);
    }

    [Fact]
    public void The_defaults_are_those_of_the_manual()
    {
        var (run, score) = (Parse("run --topic t", []), Parse("score x.csv", []).ToWholeFileDetector().Options);
        var (stream, worker) = (run.ToOptions(), run.ToWorkerOptions());

        Assert.Equal((50, 1000, 5, 1.5), (stream.K, stream.Window.Amount, stream.Top, stream.MinScore));
        Assert.Equal((50, 10, 0.5), (score.K, score.Top, score.MinScore));
        Assert.Equal(
            ("ldof", "ldof-alerts", "ldof-dead-letters", "ldof-state"),
            (worker.Group, worker.AlertTopics.Single(), worker.DeadLetterTopic, worker.StateTopic));
    }

    [Theory]
    [InlineData("replay x --k 1", "--k is '1', but must be a whole number from 2 to 2000")]
    [InlineData("replay x --window 50", "Make it at least 51")]
    [InlineData("replay x --window 5w", "such as 500ms, 30s, 15m")]
    [InlineData("replay x --window 10m", "--time")]
    [InlineData("replay x --min-score NaN", "a number that is not negative")]
    [InlineData("replay x --scale zscore", "one of robust, standard, none")]
    [InlineData("replay x --method lof", "--slide")]
    [InlineData("replay x --distance mahalanobis", "--slide")]
    [InlineData("replay x --slide 2000", "no longer than the window")]
    [InlineData("replay x --slide 10 --scores", "one for every slide")]
    [InlineData("replay x --max-window 500", "bounds a time window")]
    [InlineData("replay --windw 5 x", "Did you mean '--window'?")]
    [InlineData("replay x --features a b", "'b' is neither an option nor its value")]
    [InlineData("run ldof.yaml", "Put --config before")]
    [InlineData("replay x --k", "--k")]
    [InlineData("score x --cooldown 5", "It belongs to")]
    [InlineData("score", "Name a file")]
    [InlineData("scroe x", "The commands are demo, run, replay, score")]
    [InlineData("run --features a", "--topic")]
    [InlineData("run --topic t", "--features")]
    [InlineData("run --topic ldof-alerts --features a", "named twice")]
    [InlineData("run --topic a/b --features a", "must be a topic name")]
    [InlineData("run --topic t --features a -X hunter2", "-X takes name=value")]
    [InlineData("run --topic t --features a --sasl-password=hunter2", "no option '--sasl-password'")]
    [InlineData("run --topic t --features a --http off -X no.such=1", "no.such")]
    [InlineData("run --topic t --features a -X sasl.password hunter2", "-X takes name=value")]
    [InlineData("run --config .", "is a folder")]
    [InlineData("run --config missing.yaml", "Cannot read the --config file")]
    public async Task A_wrong_setting_says_what_would_work(string line, string said)
    {
        var run = await Command.RunAsync(line.Split(' '));

        Assert.Equal((2, ""), (run.Status, run.Output));
        Assert.Contains(said, Assert.Single(run.Error.TrimEnd().Split('\n')));
        Assert.DoesNotContain("hunter2", run.Error);
    }

    [Theory]
    [InlineData("min-scor: 2", "Did you mean 'min-score'?")]
    [InlineData("k: many", "k in ")]
    [InlineData("k: 5\nK: 6", "twice")]
    [InlineData("k: [5, 6]", "needs one value")]
    [InlineData("k: 5\nkafka:\n  sasl.password: @hunter2", "Line 3")]
    [InlineData("key:\nk: 5", "has no value")]
    [InlineData("k = 5", "Line 1")]
    public async Task A_wrong_config_file_says_where(string config, string said)
    {
        var run = await Command.RunAsync("replay", "x.csv", "--config", _scratch.Write("ldof.yaml", config));

        Assert.Equal(2, run.Status);
        Assert.Contains(said, run.Error);
        Assert.DoesNotContain("hunter2", run.Error);
    }

    [Fact]
    public void The_memory_estimate_counts_the_events_that_a_running_mean_keeps()
    {
        long PerKey(string flags) => MemoryBudget.PerKey(
            DetectorDefinition.ForStream(Parse($"run --features a,b,c --window 60 {flags}", []).ToOptions()));

        Assert.Equal(1000 * 3 * sizeof(double), PerKey("--smooth 250") - PerKey("--smooth 1"));
    }

    [Fact]
    public async Task Every_command_has_help_with_examples_that_parse()
    {
        foreach (var command in Cli.Commands)
        {
            var help = await Command.RunAsync(command.Name, "--help");

            Assert.Equal(0, help.Status);
            Assert.All(command.Settings, setting => Assert.Contains(setting.Flag, help.Output));
            Assert.All(command.Examples, example => Assert.Contains(example, help.Output));
            Assert.All(
                command.Examples.Where(example => !example.Contains("--config")),
                example => Assert.NotNull(
                    Parse(example[(example.IndexOf("ldof ", StringComparison.Ordinal) + 5)..].Split(" >")[0], [])));
        }
    }

    private static SettingValues Parse(string line, Dictionary<string, string> environment) =>
        CommandLine.Parse(
            line.Split(' '), Cli.Commands, new ConsoleEnvironment(Stream.Null, TextWriter.Null, environment))!.Settings;
}
