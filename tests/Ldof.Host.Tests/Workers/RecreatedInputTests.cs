using Ldof.Host.Tests.Support;
using Ldof.Testing.Kafka.Processes;
using Ldof.Testing.Kafka.Proxy;
using Ldof.Testing.Kafka.Trials;

namespace Ldof.Host.Tests.Workers;

/// <summary>An input topic that is deleted, and made again with more records than it had.</summary>
public sealed class RecreatedInputTests : WorkerTest
{
    private readonly EventMaker _maker = new(seed: 2) { IsInOrder = true };

    [SkippableTheory]
    [InlineData(true, "--from latest")]
    [InlineData(false, "--from latest")]
    [InlineData(false, "--merge-partitions --grace 100ms")]
    public async Task Between_two_runs_it_is_read_from_its_start(bool hasTopicIds, string more)
    {
        SetTopicIds(hasTopicIds);
        var flags = more.Split(' ');
        await Cluster.SendAsync(Topics.Input, 0, _maker.Take(500));
        await CatchUpAsync(flags[0] == "--from" ? [] : flags);
        var before = SentContents();
        Embedded.DeleteTopic(Topics.Input);
        var events = await RecreateAsync();

        Assert.Contains("the topic was recreated", await CatchUpAsync(flags));

        Assert.DoesNotContain("recreated", await CatchUpAsync(flags));
        Assert.Equal(before.Concat(await AlertsOfAsync(events)).Order(), SentContents().Order());
    }

    [SkippableTheory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task Under_a_worker_it_is_read_from_its_start(bool hasTopicIds)
    {
        SetTopicIds(hasTopicIds);
        await Cluster.SendAsync(Topics.Input, 0, _maker.Take(500));
        await using var worker = StartWorker(Probes.Flags);
        await Task.WhenAll(worker.BecomesReadyAsync(), Group.CaughtUpAsync(() => worker.Error));

        Embedded.DeleteTopic(Topics.Input);
        await (hasTopicIds ? Task.CompletedTask : worker.LoggedAsync("has been deleted"));
        var events = await RecreateAsync();

        await worker.LoggedAsync("the topic was recreated");
        var expected = await AlertsOfAsync(events);
        await Wait.UntilAsync(() => !expected.Except(SentContents()).Any(), () => worker.Error);
    }

    private static async Task<List<string>> AlertsOfAsync(List<string> events)
    {
        var alerts = (await Verdict.ReplayAsync(events, Detection)).Alerts;
        Assert.Contains(alerts, alert => alert.Row < 500);
        return alerts.ConvertAll(alert => alert.Content);
    }

    private List<string> SentContents() => Verdict.Sent(Cluster, Topics).ConvertAll(alert => alert.Content);

    private void SetTopicIds(bool hasThem)
    {
        if (!hasThem)
        {
            Embedded.SetVersion(Api.Metadata, 9);
            Embedded.SetVersion(Api.Fetch, 11);
        }
    }

    private async Task<List<string>> RecreateAsync()
    {
        var events = _maker.Take(1000).ToList();
        await Cluster.CreateTopicAsync(Topics.Input, 1);
        await Cluster.SendAsync(Topics.Input, 0, events);
        return events;
    }
}
