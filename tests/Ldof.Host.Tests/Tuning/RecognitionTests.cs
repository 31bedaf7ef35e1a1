using Ldof.Host.Tests.Support;

namespace Ldof.Host.Tests.Tuning;

/// <summary>Inputs that are easy to take for something else.</summary>
public sealed class RecognitionTests : TableTest
{
    private const long Start = 1_773_014_400;

    [Theory]
    [InlineData("influx", "format: influx", "name in ('shop_orders')")]
    [InlineData("scrape", "format: prometheus", "preset: monitor")]
    [InlineData("zeek", "time: ts", "p90(rtt)")]
    [InlineData("syslog", "format: text", "'err', 'crit'", "key: [host]")]
    [InlineData("access", "format: text", "avg(status >= 500)")]
    [InlineData("logfmt", "format: text", "level in ('error'", "p90(took)")]
    [InlineData("response", "avg(response >= 500)")]
    [InlineData("pino", "avg(level >= 50)")]
    [InlineData("date and time", "time: \"Date,Time\"", "features: [temp]")]
    [InlineData("no header", "time: column1", "features: [column2]")]
    [InlineData("serial dates", "time: date", "time-format: excel")]
    [InlineData("ragged array", "time: ts", "features: [rtt]")]
    [InlineData("vector", "time: ts", "\"v[*]\"")]
    [InlineData("optional in array", "features: [up, \"peers[*].rt\"]")]
    [InlineData("start time", "time: time")]
    [InlineData("two scrapers", "rate(sent)", "key: [host]")]
    [InlineData("empty key part", "key: [host, instance]")]
    [InlineData("decimals", "sum(payload.after.total)")]
    public async Task The_config_reads_the_input_as_its_producer_means_it(string input, params string[] settings)
    {
        var file = Scratch.Write("sample", Lines(input));

        var tune = await Command.RunAsync("tune", file);
        var run = await Command.RunAsync("replay", file, "--config", Scratch.Write("ldof.yaml", tune.Output));

        Assert.All(settings, setting => Assert.True(tune.Output.Contains(setting), tune.Error + tune.Output));
        Assert.True(run.Status == 0 && !run.Error.Contains("Rejected"), run.Error);
    }

    [Theory]
    [InlineData("influx", "influx")]
    [InlineData("scrape", "prometheus")]
    [InlineData("syslog", "text")]
    [InlineData("access", "text")]
    public async Task A_file_of_a_format_is_not_replayed_as_a_table(string input, string format)
    {
        var run = await Command.RunAsync("replay", Scratch.Write("sample", Lines(input)));

        Assert.Equal(2, run.Status);
        Assert.Contains($"--format {format}", run.Error);
    }

    [Theory]
    [InlineData("rejects 25% of the sample. 'b' is", "--features", "b", "--method", "blend")]
    [InlineData("rejects 25% of the sample. 'b' is", "--features", "b")]
    [InlineData("scores nothing", "--features", "a", "--key", "id")]
    public async Task A_config_that_fails_its_own_trial_is_not_written(string cause, params string[] flags)
    {
        var file = Csv("at,id,a,b", 2000, row => $"{Start + row},u{row},{Noise()},{(row % 4 == 0 ? "off" : Noise())}");

        var tune = await Command.RunAsync(["tune", file, .. flags]);

        Assert.Equal((1, ""), (tune.Status, tune.Output));
        Assert.Contains(cause, tune.Error);
    }

    [Fact]
    public async Task A_time_inside_an_array_may_be_named_without_the_array()
    {
        var lines = Enumerable.Range(0, 100).Select(i => $$"""{"points":[{"at":{{Start + i}},"load":{{Noise()}}}]}""");

        var tune = await Command.RunAsync("tune", Scratch.Write("sample", lines), "--time", "points.at");

        Assert.Contains("unnest: [points]\ntime: points.at", tune.Output);
    }

    private static DateTimeOffset At(int seconds) => DateTimeOffset.FromUnixTimeSeconds(Start + seconds);

    private T Any<T>(params T[] choices) => choices[Random.Next(choices.Length)];

    private IEnumerable<string> Lines(string input)
    {
        string[] head = input switch
        {
            "scrape" => ["# HELP load The load.", "# TYPE load gauge"],
            "zeek" =>
                ["#separator \\x09", "#fields\tts\tid.orig_h\tid.orig_p\trtt", "#types\ttime\taddr\tport\tinterval"],
            "date and time" => ["Date,Time,temp"],
            "serial dates" => ["date,temp"],
            _ => [],
        };
        return head.Concat(Enumerable.Range(0, 1200).Select(i => Line(input, i, Math.Round(50 + Noise(), 2))));
    }

    private string Line(string input, int i, double x) => input switch
    {
        "influx" => $"shop,host=a orders={(i * 9) + Random.Next(9)}i,disk_used={i * i}i,load={x} {Start + i}000000000",
        "scrape" => $"load{{cpu=\"{i % 4}\"}} {x}",
        "zeek" => $"{Start + i}.5\t192.0.2.{Random.Next(9)}\t{Random.Next(30_000, 60_000)}\t{x}",
        "syslog" => $"<{Any(30, 30, 28)}>1 {At(i):s}Z a {Any("cron", "sshd")} 7 - - job {i} done",
        "access" => $"192.0.2.{i % 3} - - [{At(i):dd/MMM/yyyy:HH:mm:ss} +0000] \"GET / HTTP/1.1\" {Any(200, 404)} 9",
        "logfmt" => $"ts={At(i):s}Z level=info msg=\"job done\" took={x}",
        "response" => $$"""{"time":{{Start + i}},"response":{{Any(200, 200, 304, 404)}}}""",
        "pino" => $$"""{"time":{{Start + i}}000,"level":{{Any(30, 30, 40)}}}""",
        "date and time" => $"{At(300 * i):yyyy-MM-dd},{At(300 * i):HH:mm:ss},{x}",
        "no header" => $"{Start + (300 * i)},{x}",
        "serial dates" => $"{46_000 + (i / 24.0)},{x}",
        "ragged array" => $$"""{"ts":{{Start + i}},"rtt":{{x}},"ttls":{{Any("[60]", "[60,60]", "null")}}}""",
        "vector" => $$"""{"ts":{{Start + i}},"v":[{{x}},{{Noise()}}]}""",
        "optional in array" => $$"""{"up":{{x}},"peers":[{"rt":{{x}}},{"rt":{{x}},"most":{{i % 9}}}]}""",
        "start time" => $$"""{"startTime":{{Start - (i < 600 ? 900_000 : -600)}},"time":{{Start + i}},"x":{{x}}}""",
        "two scrapers" =>
            $$"""{"time":{{Start + (i / 4 * 15)}},"host":"h{{i / 2 % 2}}","sent":{{(i / 4 * 90) - (i % 2) + 5}}}""",
        "empty key part" =>
            $$"""{"time":{{Start + (i / 4)}},"host":"h{{i % 2}}","instance":"{{(i % 4 < 2 ? "" : "b")}}","x":{{x}}}""",
        _ => """
            {"schema":{"fields":[{"field":"after","fields":[{"field":"total",
            "name":"org.apache.kafka.connect.data.Decimal","parameters":{"scale":"2"}}]}]},
            """.ReplaceLineEndings("") + $$$"""
            "payload":{"after":{"total":"{{{Any("AQI=", "BNI=")}}}"},"op":"c","ts_ms":{{{Start + i}}}000}}
            """,
    };
}
