using Ldof.Host.Tests.Support;
using Ldof.Testing.Kafka.Trials;

namespace Ldof.Host.Tests.Workers;

public sealed class MergedPartitionsTests : WorkerTest, IDisposable
{
    private static readonly string[] Merged = ["--merge-partitions", "--grace", "500ms"];

    private readonly EventMaker _maker = new(seed: 1) { IsInOrder = true };
    private readonly Scratch _scratch = new();

    public MergedPartitionsTests() => Topics = Topics.Unique(partitions: 24);

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public async Task A_backlog_is_read_in_time_order_though_one_partition_is_hours_ahead_and_most_are_empty()
    {
        await DealAsync(8000, partitions: 3);
        await Cluster.SendAsync(
            Topics.Input, 5,
            _maker.Take(3500).Select(json => $"{json[..^1]},\"padding\":\"{new string('p', 1000)}\"}}"));

        var log = await CatchUpAsync(Merged);

        Assert.True(await VerdictAsync(Merged) is { IsExact: true, Repeated: 0, Events: 11_500 });
        Assert.DoesNotContain("--merge-partitions", log);
    }

    [Fact]
    public async Task A_detector_that_rebuilds_from_the_middle_changes_no_alert_of_another()
    {
        string[] flags = [.. Merged, "--config", _scratch.Write("ldof.yaml", "detectors: {first: {}, second: {k: 5}}")];
        await DealAsync(900, partitions: 2);
        await DealAsync(600, partitions: 4);
        await CatchUpAsync([.. flags, "--detector", "first"]);
        await DealAsync(1500, partitions: 4);

        var log = await CatchUpAsync([.. flags, "--rebuild-limit", "700"]);

        Assert.Contains("from the 700 records before offset 1500", log);
        Assert.True(await VerdictAsync(flags, "first") is { IsExact: true, Repeated: 0 });
    }

    [Fact]
    public async Task Without_it_a_key_in_two_partitions_draws_a_warning_with_the_cures()
    {
        await DealAsync(200, partitions: 2);

        await using var worker = StartWorker();

        await worker.LoggedAsync("Add --merge-partitions, or key the topic upstream");
        Assert.Matches("Key 'pump-.' is in partitions [01] and [01]", worker.Error);
    }

    [Fact]
    public async Task Detectors_of_one_topic_must_agree_on_its_order()
    {
        var config = _scratch.Write("ldof.yaml", "detectors: {a: {merge-partitions: true}, b: {}}");

        var worker = await StartWorker("--config", config).EndedAsync();

        Assert.Equal(2, worker.Status);
        Assert.Contains("Give both the same merge-partitions and time", worker.Error);
    }

    private Task DealAsync(int count, int partitions)
    {
        var random = new Random(count);
        var dealt = _maker.Take(count).ToLookup(_ => random.Next(partitions));
        return Task.WhenAll(dealt.Select(records => Cluster.SendAsync(Topics.Input, records.Key, records)));
    }

    private Task<Verdict> VerdictAsync(string[] flags, string? detector = null) =>
        Verdict.OfAsync(Cluster, Topics, [.. Detection, .. flags], detector);
}
