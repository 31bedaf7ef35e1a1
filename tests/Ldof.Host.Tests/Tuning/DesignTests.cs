using Ldof.Host.Tests.Recipes;
using Ldof.Host.Tests.Support;

namespace Ldof.Host.Tests.Tuning;

public sealed class DesignTests : TableTest
{
    private const int Start = 1_773_014_400;

    [Theory]
    [InlineData("telegraf", "format: influx")]
    [InlineData("collectd", "format: collectd")]
    [InlineData("telegraf-json", "where: \"name = 'mem'\"", "key: [tags]")]
    [InlineData("prometheus", "format: prometheus")]
    [InlineData("otlp", "format: otlp")]
    [InlineData("debezium", "sum(payload.op = 'd')", "every: 1m")]
    [InlineData("cloudevents", "features: [data.temp, data.hum]", "key: [source]")]
    [InlineData("access-log", "avg(http.response.status_code >= 500)", "distinct(url.path)")]
    [InlineData("payments", "rarity(country)", "peers: all")]
    [InlineData("syslog", "format: text", "new: \"pattern(message)\"")]
    [InlineData("kcat", "time: payload.timestamp", "kcat's envelope")]
    [InlineData("nginx", "p90(request_time)", "time: msec")]
    public async Task A_config_from_a_quiet_hour_runs_unedited_and_catches_a_later_incident(
        string source, params string[] lines)
    {
        List<string> quiet = [.. new RecipeStreams(seed: 1).For(source).Records];
        var (records, incidents) = new RecipeStreams(seed: 2).For(source);

        var tune = await Command.RunAsync("tune", Scratch.Write("sample", quiet.Take(quiet.Count / 6)));
        var run = await Command.RunAsync("replay", Scratch.Write("later", records), "--config", Config(tune));

        var firing = run.Json.FindAll(message => (string?)message["status"] != "resolved");
        var report = $"{tune.Error}{tune.Output}{run.Error}{run.Output}";
        Assert.All(lines, line => Assert.Contains(line, tune.Output));
        Assert.True(run.Status == 0 && !run.Error.Contains("Rejected"), report);
        Assert.True(incidents.All(incident => firing.Exists(incident.IsIn)), report);
        Assert.True(firing.Count(alert => !incidents.Any(incident => incident.IsIn(alert))) <= 2, report);
    }

    [Fact]
    public async Task A_table_gets_its_time_key_and_rates_and_loses_its_codes_and_labels()
    {
        var tune = await Command.RunAsync("tune", Pumps(), "--label", "bad", "--topic", "pumps", "--group", "night");

        Assert.Equal(
            [
                "topic: [pumps]", "group: night", "time: at", "features: [temp]", "compute:",
                "  litres_per_second: \"rate(litres)\"", "key: [pump]", "preset: monitor",
            ],
            Settings(tune));
        Assert.Contains("ROC AUC", tune.Error);
    }

    [Fact]
    public async Task A_duration_that_error_lines_lack_is_watched_without_losing_those_lines()
    {
        var random = new Random(1);
        var lines = Enumerable.Range(0, 6 * 3600).Select(second => (second / 60) switch
        {
            var minute when minute is >= 200 and < 210 || random.Next(50) == 0 =>
                $$"""{"time":{{Start + second}},"level":"ERROR"}""",
            var minute => $$"""{"time":{{Start + second}},"level":"INFO","took_ms":"""
                + $"{(minute is >= 300 and < 310 ? 400 : 40) + random.Next(20)}}}",
        }).ToList();

        var tune = await Command.RunAsync("tune", Scratch.Write("sample", lines.Take(7200)));
        var run = await Command.RunAsync("replay", Scratch.Write("later", lines), "--config", Config(tune));

        Assert.DoesNotContain("Rejected", run.Error);
        Assert.Equal(
            ["errors", "took_ms_p90"],
            run.Json.Where(message => (string?)message["status"] == "firing")
                .Select(alert => (string?)alert["features"]![0]!["name"]).Distinct());
    }

    [Fact]
    public async Task A_budget_that_silences_alone_exceed_mutes_nothing()
    {
        var lines = Enumerable.Range(0, 600).Where(minute => minute % 100 < 80)
            .Select(minute => (Time: Start + (60 * minute), Load: minute % 7))
            .Select(each => $$"""{"time":{{each.Time}},"host":"a","load":{{each.Load}}}""")
            .Concat(Enumerable.Range(0, 600).Select(i => $$"""{"time":{{Start + (60 * i)}},"host":"b","load":1}"""));

        var tune = await Command.RunAsync(
            "tune", Scratch.Write("sample", lines.Order()), "--silence", "10m", "--alerts-per-day", "1");

        Assert.Contains("no threshold keeps this sample within 1 alert a day", tune.Error + tune.Output);
        Assert.DoesNotContain(Settings(tune), line => line.Contains("min-score"));
    }

    [Fact]
    public async Task What_the_user_names_stands()
    {
        var tune = await Command.RunAsync(
            "tune", Pumps(), "--features", "temp,port", "--key", "port", "--where", "pump = 'p1'", "--direction", "up");

        Assert.All(
            ["features: [temp, port]", "key: [port]", "where: \"pump = 'p1'\"", "direction: [up]"],
            line => Assert.Contains(line, Settings(tune)));
    }

    [Theory]
    [InlineData]
    [InlineData("--preset", "metrics", "--time", "at", "--key", "pump", "--features", "temp")]
    public async Task The_alerts_a_day_are_those_of_replay_and_can_be_held_to_a_budget(params string[] flags)
    {
        var file = Pumps();

        var usual = await Command.RunAsync(["tune", file, .. flags]);
        var usualAlerts = await FiringAsync(file, usual);
        var fitted = await Command.RunAsync(["tune", file, "--alerts-per-day", "0.5", .. flags]);

        Assert.InRange(usualAlerts, 6, 100);
        Assert.Contains($"would have sent {usualAlerts / 10.0:0.#} alerts a day", usual.Error);
        Assert.DoesNotContain("says little", usual.Error);
        Assert.InRange(await FiringAsync(file, fitted), 1, 5);
        Assert.Contains("# For at most 0.5 alerts a day, min-score is", fitted.Output);
    }

    [Theory]
    [InlineData("--bootstrap-servers", "user:hunter2@127.0.0.1:1")]
    [InlineData("--schema-registry", "http://user:hunter2@127.0.0.1:1")]
    public async Task An_address_with_a_password_is_not_copied_into_the_config(string flag, string address)
    {
        var tune = await Command.RunAsync("tune", Pumps(), flag, address);

        Assert.Contains("credentials are not copied", tune.Output);
        Assert.DoesNotContain("hunter2", tune.Output + tune.Error);
    }

    [Fact]
    public async Task Codes_with_no_time_are_watched_for_a_new_one()
    {
        int[] usual = [.. Enumerable.Repeat(200, 44), 304, 304, 304, 404, 404, 500];
        var file = Csv("status", 5000, row => $"{(row == 4000 ? 302 : Random.GetItems(usual, 1)[0])}");

        var run = await Command.RunAsync("replay", file, "--config", Config(await Command.RunAsync("tune", file)));

        Assert.Equal(4000, (int)Assert.Single(run.Json)["source"]!["row"]!);
    }

    [Fact]
    public async Task Log_lines_with_no_time_are_watched_for_a_new_kind()
    {
        var file = Scratch.Write("app.jsonl", Enumerable.Range(0, 1000)
            .Select(row => $$"""{"msg":"{{(row == 900 ? "the disk is full" : $"served order {row}")}}"}"""));

        var run = await Command.RunAsync("replay", file, "--config", Config(await Command.RunAsync("tune", file)));

        Assert.Contains("'the disk is full'", (string?)Assert.Single(run.Json)["summary"]);
    }

    [Theory]
    [InlineData("for: 4")]
    [InlineData("limit: [\"used_percent=100\"]")]
    [InlineData("retire: 1h")]
    [InlineData("peers: all")]
    [InlineData(null)]
    public async Task An_option_is_proposed_only_for_the_sample_that_calls_for_it(string? line)
    {
        const int Hosts = 10;
        var option = line?.Split(':')[0];
        var file = Csv("at,host,used_percent", Hosts * 1500, row =>
        {
            var (minute, host) = Math.DivRem(row, Hosts);
            var rise = option switch
            {
                "for" when host == 0 && Random.Next(60) == 0 => Math.Pow(1.005, minute) * 20,
                "limit" when host == 0 => minute / 100.0,
                "peers" => 10 * Math.Sin(minute / 50.0),
                _ => 0,
            };
            return $"{Start + (60 * minute)},h{host}-{(option == "retire" ? minute / 400 : 0)},{30 + Noise() + rise}";
        });

        var tune = await Command.RunAsync("tune", file);

        Assert.Equal(
            line is null ? [] : [line],
            Settings(tune).Where(each => each.Split(':')[0] is "for" or "limit" or "retire" or "peers"));
    }

    [Fact]
    public async Task Odd_names_and_values_survive_in_expressions_and_comments()
    {
        var records = Enumerable.Range(0, 400).Select(i => i % 2 == 0
            ? $$"""{"time":{{Start + i}},"type":"it's\n\u001b: #1","in `a`\n":{{i * i}},"not":{{Noise()}}}"""
            : $$"""{"time":{{Start + i}},"type":"\ud800","a,b":{{Noise()}}}""");
        var file = Scratch.Write("odd.jsonl", records);

        var tune = await Command.RunAsync("tune", file);
        var run = await Command.RunAsync("replay", file, "--config", Config(tune));

        Assert.DoesNotContain('\e', tune.Output + tune.Error);
        Assert.True(run.Error.Split("400 events: 200 filtered out").Length == 3, tune.Output + run.Error);
    }

    private static List<string> Settings(Command tune) =>
        [.. tune.Output.Split('\n').Where(line => line is [not '#', ..])];

    private async Task<int> FiringAsync(string file, Command tune) =>
        (await Command.RunAsync("replay", file, "--config", Config(tune))).Json
            .Count(message => (string?)message["status"] != "resolved");

    private string Config(Command tune) => Scratch.Write("ldof.yaml", tune.Output);

    /// <summary>Ten days of two pumps, with spikes of ten sizes.</summary>
    private string Pumps() => Csv("at,pump,temp,litres,port,bad,is_fraud", 2880, row =>
    {
        var spike = row % 281 == 0 ? 10 * Math.Pow(1.5, row / 281) : 0;
        return $"{Start + (row / 2 * 600)},p{row % 2},{60 + Noise() + spike},{(row * 50) + Random.Next(20)},"
            + $"{8000 + (row % 2)},{Math.Sign(spike)},{Math.Sign(spike)}";
    });
}
