using System.Text;
using System.Text.RegularExpressions;
using Ldof.Host.Tests.Support;
using Ldof.Testing.Kafka.Clusters;
using Ldof.Testing.Kafka.Trials;

namespace Ldof.Host.Tests.Workers;

public sealed class NamedDetectorWorkerTests : WorkerTest, IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public async Task One_that_is_added_or_was_away_catches_up_quietly_and_the_other_keeps_its_state()
    {
        var config = Config("first: {}, second: {features: [a], window: 60}");
        await FeedAsync(600);
        await CatchUpAsync([.. config, "--detector", "first"]);
        await FeedAsync(600);
        var added = await CatchUpAsync(config);
        await FeedAsync(600);
        await CatchUpAsync([.. config, "--detector", "first"]);
        await FeedAsync(600);
        var back = await CatchUpAsync(config);

        Assert.Contains("detector second: no saved state fits, so rebuilding the windows from the 600 records", added);
        Assert.Contains("detector second: bringing the saved windows up to date from the 600 records", back);
        Assert.DoesNotContain("detector first:", added + back);
        Assert.True(await VerdictAsync(config, "first") is { IsExact: true, Repeated: 0 });
        Assert.True(await VerdictAsync(config, "second") is { Changed: 0, Repeated: 0 });
        Assert.Equal(
            [1, 3],
            Verdict.Sent(Cluster, Topics).Select(alert => alert.Id.Split('/')).Where(id => id[0] == "second")
                .Select(id => int.Parse(id[3], provider: null) / 600).Distinct().Order());
    }

    [Fact]
    public async Task Each_has_its_own_topics_metrics_and_dead_letters()
    {
        var other = Topics.Unique(partitions: 1);
        await other.CreateAsync(Cluster);
        var config = Config($"here: {{}}, there: {{topic: {other.Input}, alert-topic: {other.Alerts}}}");
        await FeedAsync(500);
        await Cluster.SendAsync(other.Input, 0, new EventMaker(seed: 2).Take(300));
        using var otherInput = new GroupWatch(Cluster, Topics.Group, other.Input, 1);
        using var client = new HttpClient(new SocketsHttpHandler { UseProxy = false });

        await using var worker = StartWorker([.. config, "--http", "127.0.0.1:0"]);
        await Group.CaughtUpAsync(() => worker.Error);
        await otherInput.CaughtUpAsync(() => worker.Error);

        var metrics = await client.GetStringAsync($"{Regex.Match(worker.Error, @"http://[\d.:]+").Value}/metrics");
        var dead = Cluster.ReadAll(Topics.DeadLetters)
            .CountBy(record => Encoding.UTF8.GetString(record.Message.Headers.GetLastBytes("ldof-detector")))
            .ToDictionary();
        Assert.Contains($"ldof_events_total{{detector=\"here\"}} {500 - dead["here"]}", metrics);
        Assert.Contains($"ldof_events_total{{detector=\"there\"}} {300 - dead["there"]}", metrics);
        Assert.Contains("ldof_windows{detector=\"there\",state=\"warm\"} 6", metrics);
        Assert.Contains("ldof_scoring_latency_seconds_count{detector=\"here\"}", metrics);
        Assert.True(await VerdictAsync(config, "here") is { IsExact: true });
        Assert.All(Verdict.Sent(Cluster, Topics), alert => Assert.StartsWith($"here/{Topics.Input}/", alert.Id));
        Assert.True(await Verdict.OfAsync(Cluster, other, [.. Detection, .. config], "there")
            is { Alerts: > 0, Lost: 0, Changed: 0 });
    }

    private string[] Config(string detectors) =>
        ["--config", _scratch.Write("ldof.yaml", $"detectors: {{{detectors}}}")];

    private Task<Verdict> VerdictAsync(string[] config, string detector) =>
        Verdict.OfAsync(Cluster, Topics, [.. Detection, .. config], detector);
}
