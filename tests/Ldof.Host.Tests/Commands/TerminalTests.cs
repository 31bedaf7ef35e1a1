using Ldof.Core;
using Ldof.Core.Options;
using Ldof.Host.Parsing;
using Ldof.Host.Tests.Support;
using Ldof.Host.Tests.Tuning;
using Ldof.Host.Workers;
using Spectre.Console;

namespace Ldof.Host.Tests.Commands;

public sealed class TerminalTests : TableTest
{
    private const string LongKey = "[b]東京-checkout-service-canary-7f9c5d";

    [Theory]
    [InlineData("")]
    [InlineData("--time at")]
    [InlineData("--time at --preset metrics --warm-up 0")]
    [InlineData("--time at --preset monitor")]
    public async Task A_table_fits_80_columns_and_keeps_them_still_when_later_rows_are_longer(string flags)
    {
        var file = Csv("host,at,response_time_of_the_upstream_in_ms", 6000, row =>
            $"{(row < 3000 ? "a" : LongKey)},{1_770_000_000 + (60 * row)},"
            + $"{(Noise() + (row % 400 == 0 ? 50 : 0)) * (row < 3000 ? 1 : -1.2345678e200)}");

        var run = await Command.RunAsync(
            ["replay", file, "--key", "host", "--output", "table",
                .. flags.Split(' ', StringSplitOptions.RemoveEmptyEntries)]);

        var lines = run.Output.TrimEnd().Split('\n');
        var rows = lines.Skip(1).Where(line => char.IsAsciiDigit(line[6])).ToList();
        Assert.Contains("[b]東京", run.Output);
        Assert.All(lines, line => Assert.InRange(line.GetCellWidth(), 1, 80));
        Assert.Single(lines, line => line.Contains("  row  "));
        Assert.InRange(rows.Count, 10, 1000);
        Assert.All(
            rows.Where(_ => lines[0].EndsWith("expected", StringComparison.Ordinal)),
            row => Assert.Equal(lines[0].Length, row.GetCellWidth()));
    }

    [Fact]
    public async Task Help_is_in_groups_and_fits_80_columns()
    {
        foreach (var command in Cli.Commands)
        {
            var help = (await Command.RunAsync(command.Name, "--help")).Output;

            Assert.All(
                help.Split('\n').Where(line => !line.Contains("ldof ")), line => Assert.InRange(line.Length, 0, 80));
        }

        Assert.Matches(
            @"(?s)Kafka:.*--topic.*What to watch:.*--where.*When to alert:.*--silence.*How to score:.*--window",
            (await Command.RunAsync("run", "--help")).Output);
        Assert.DoesNotContain("window", (await Command.RunAsync("feed", "--help")).Output.Replace("windows-", ""));
    }

    [Theory]
    [InlineData("rnu --help")]
    [InlineData("help rnu")]
    public async Task An_unknown_command_fails_also_with_help(string line)
    {
        var run = await Command.RunAsync(line.Split(' '));

        Assert.Equal((2, ""), (run.Status, run.Output));
        Assert.Contains("Did you mean 'run'?", run.Error);
    }

    [Theory]
    [InlineData("LDOF_MINSCORE", "2", "Did you mean LDOF_MIN_SCORE?")]
    [InlineData("ldof_window", "2", "Did you mean LDOF_WINDOW?")]
    [InlineData("LDOF_SENSITIVITY", "2", "'LDOF_SENSITIVITY' is no setting")]
    [InlineData("LDOF_PORT", "tcp://10.0.0.1:8080", null)]
    [InlineData("LDOF_PORT_8080_TCP_ADDR", "10.0.0.1", null)]
    [InlineData("LDOF_SERVICE_PORT_HTTP", "8080", null)]
    [InlineData("LDOF_NOTIFY_SERVICE_HOST", "10.0.0.1", null)]
    [InlineData("LDOF_KAFKA_PORT", "tcp://10.0.0.1:9092", null)]
    public async Task A_misspelt_variable_draws_a_warning_and_one_from_Kubernetes_does_not(
        string name, string value, string? warning)
    {
        Dictionary<string, string> environment = new() { [name] = value };

        var run = await new Command(["score", Csv("a", 60, _ => Noises(1))], environment).EndedAsync();

        Assert.Equal(warning is not null, run.Error.Contains("is no setting"));
        Assert.Contains(warning ?? "", run.Error);
        Assert.Empty(new EnvironmentVariables(environment).KafkaProperties);
    }

    [Theory]
    [InlineData("k: 5\nkafka:\n\tclient.id: a", "Line 3 of", "a tab")]
    [InlineData("k: 5\ntop:\u00a03", "Line 2 of", "a no-break space")]
    [InlineData("# a\u00a0note\ndetectors:\n\u00a0\u00a0a: {}", "Line 3 of", "a no-break space")]
    [InlineData("k\u2003: 5", "Line 1 of", "U+2003")]
    public async Task An_invisible_fault_in_a_config_is_named_with_its_line(string config, string line, string what)
    {
        var run = await Command.RunAsync("run", "--config", Scratch.Write("ldof.yaml", config));

        Assert.Equal(2, run.Status);
        Assert.Contains(line, run.Error);
        Assert.Contains(what, run.Error);
    }

    [Fact]
    public void The_memory_warning_goes_by_the_keys_that_there_are()
    {
        const long Gigabyte = 1_000_000_000;
        var byCount = DetectorDefinition.ForStream(Presets.Metrics("a", "b"));
        var byTime =
            DetectorDefinition.ForStream(byCount.Options with { Window = CountOrDuration.Time(TimeSpan.FromHours(1)) });

        Assert.Null(MemoryBudget.Warning(byCount, keys: 3, used: 0, Gigabyte));
        Assert.Contains("10,000 keys could take 3", MemoryBudget.Warning(byCount, keys: 10_000, used: 0, Gigabyte));
        Assert.Null(MemoryBudget.Warning(byTime, keys: 10_000, used: Gigabyte / 10, Gigabyte));
        Assert.Contains("--max-window", MemoryBudget.Warning(byTime, keys: 10_000, used: Gigabyte, Gigabyte));
    }
}
