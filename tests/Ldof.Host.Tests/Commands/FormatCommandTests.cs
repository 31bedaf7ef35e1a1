using Ldof.Host.Tests.Support;
using Ldof.Host.Tests.Tuning;

namespace Ldof.Host.Tests.Commands;

public sealed class FormatCommandTests : TableTest
{
    [Fact]
    public async Task Each_series_of_a_line_alerts_under_its_own_id_and_shows_its_own_event()
    {
        var lines = Enumerable.Range(0, 400).Select(i => (Second: 1_773_014_400 + (10 * i), Rise: i == 399 ? 90 : 0))
            .Select(each => $"cpu,host=a user={Noise() + each.Rise},idle={Noise() - each.Rise} {each.Second}");

        var run = await Command.RunAsync(
            "replay", Scratch.Write("cpu.lp", lines), "--format", "influx", "--preset", "monitor");

        Assert.Equal(["cpu_user|host=a", "cpu_idle|host=a"], run.Json.Select(alert => (string?)alert["key"]));
        Assert.Equal(["cpu_user", "cpu_idle"], run.Json.Select(alert => (string?)alert["event"]!["name"]));
        Assert.Equal(2, run.Json.DistinctBy(alert => (string?)alert["id"]).Count());
    }

    [Fact]
    public async Task A_histogram_alerts_when_its_latest_requests_are_slow_though_most_so_far_were_not()
    {
        var (fast, all) = (1_000_000, 1_000_000);
        var scrapes = Enumerable.Range(0, 400).Select(i =>
        {
            (fast, all) = (fast + (i < 390 ? 95 + Random.Next(5) : 0), all + 100);
            return $$"""
                # TYPE took histogram
                took_bucket{le="0.1"} {{fast}}
                took_bucket{le="1"} {{all}}
                took_bucket{le="+Inf"} {{all}}
                took_count {{all}}
                """;
        });

        var run = await Command.RunAsync(
            "replay", Scratch.Write("scrapes", scrapes), "--format", "prometheus", "--preset", "monitor");

        Assert.Equal("took_p90|", (string?)run.Json[0]["key"]);
        Assert.Equal(0.91, (double)run.Json[0]["features"]![0]!["value"]!, precision: 9);
    }

    [Theory]
    [InlineData("--compute", "slow=p95(ms)")]
    [InlineData("--compute", "slow=max(abs(delta(ms)))")]
    [InlineData("--features", "ms")]
    public async Task A_record_that_lacks_one_aggregates_field_counts_in_the_others(string flag, string feature)
    {
        var lines = Enumerable.Range(0, 7200).Select(second => second is >= 6000 and < 6300 && second % 2 == 0
            ? $$"""{"t":{{second}},"status":500}"""
            : $$"""{"t":{{second}},"status":200,"ms":{{50 + Noise()}}}""");

        var run = await Command.RunAsync(
            "replay", Scratch.Write("log", lines), "--time", "t", "--every", "1m", "--preset", "monitor",
            "--compute", "errors=avg(status >= 500)", flag, feature);

        Assert.DoesNotContain("Rejected", run.Error);
        Assert.Equal(0.5, (double)run.Json[0]["features"]![0]!["value"]!);
    }

    [Theory]
    [InlineData("Use one of collectd", "--format", "graphite")]
    [InlineData("no named group", "--parse", "(a)")]
    [InlineData("linear time", "--parse", @"(?<a>.)\k<a>")]
    [InlineData("Leave out --parse", "--format", "influx", "--parse", "(?<a>.)")]
    [InlineData("no features of their own", "--format", "text")]
    public async Task A_format_that_cannot_work_is_refused_with_the_cure(string cure, params string[] flags)
    {
        var run = await Command.RunAsync(["replay", Scratch.Write("log", "a line"), .. flags]);

        Assert.Equal(2, run.Status);
        Assert.Contains(cure, run.Error);
    }
}
