using Confluent.Kafka;
using Ldof.Host.Tests.Support;
using Ldof.Testing.Kafka.Processes;
using Ldof.Testing.Kafka.Proxy;
using Ldof.Testing.Kafka.Trials;

namespace Ldof.Host.Tests.Workers;

/// <summary>Two input partitions, of which the first is written in transactions.</summary>
public sealed class OpenTransactionTests : WorkerTest
{
    private static readonly string[] Merged = ["--merge-partitions", "--grace", "100ms"];

    private readonly EventMaker _maker = new(seed: 1) { IsInOrder = true };
    private int _questions;

    public OpenTransactionTests()
        : base(proxied: true) => Topics = Topics.Unique(partitions: 2);

    [SkippableFact]
    public async Task A_merge_waits_for_the_records_of_an_open_one()
    {
        await DealAsync(600);
        await DealAsync(600);
        var log = Show(new TransactionalLog(Topics.Input) { LastStable = 300 });
        await using var worker = StartWorker([.. Merged, .. Probes.Flags]);
        await worker.ServesAsync("metrics", "ldof_records_total.* [1-9]");

        // The ends are asked for every 50 ms, with four questions, so this is many times the grace.
        var asked = _questions;
        await Wait.UntilAsync(() => Volatile.Read(ref _questions) > asked + 80, () => worker.Error);
        log.LastStable = null;

        await Group.CaughtUpAsync(() => worker.Error);
        Assert.True(await Verdict.OfAsync(Cluster, Topics, [.. Detection, .. Merged]) is { IsExact: true });
    }

    [SkippableFact]
    public async Task A_partition_is_not_silent_while_one_is_open()
    {
        await Cluster.SendAsync(Topics.Input, 0, _maker.Take(1));
        await Cluster.SendAsync(Topics.Input, 0, _maker.Take(1));
        var log = Show(new TransactionalLog(Topics.Input) { LastStable = 1 });
        await using var worker = StartWorker([.. Probes.Flags, "--silence", "1s"]);
        await worker.ServesAsync("metrics", "ldof_records_total{partition=\"0\".* 1");

        // The other partition falls silent later, so by then this one has been judged.
        await Cluster.SendAsync(Topics.Input, 1, _maker.Take(1));
        await Wait.UntilAsync(() => HasAlerted("/1/1#idle"), () => worker.Error);
        log.LastStable = null;

        await Wait.UntilAsync(() => HasAlerted("/0/2#idle"), () => worker.Error);
        Assert.False(HasAlerted("/0/1#idle"));
    }

    [SkippableFact]
    public async Task A_merged_topic_that_ends_in_a_marker_reaches_lag_0()
    {
        await DealAsync(200);
        await Cluster.SendAsync(
            Topics.Input, 0, [new Message<byte[]?, byte[]?> { Key = new byte[4], Value = new byte[6] }]);
        Show(new TransactionalLog(Topics.Input) { Marker = 100 });

        await using var worker = StartWorker([.. Merged, .. Probes.Flags]);

        await worker.ServesAsync("metrics", "ldof_lag_records.* 0\n");
        await Group.CaughtUpAsync(() => worker.Error);
        Assert.Equal([101, 100], Group.Committed);
    }

    private Task DealAsync(int count) => Task.WhenAll(_maker.Take(count).Index()
        .GroupBy(each => each.Index % 2, each => each.Item)
        .Select(records => Cluster.SendAsync(Topics.Input, records.Key, records)));

    private TransactionalLog Show(TransactionalLog log)
    {
        log.ShowOn(Embedded);
        Embedded.Proxy!.Answer = request =>
        {
            Interlocked.Add(ref _questions, request.Api == Api.ListOffsets ? 1 : 0);
            return null;
        };
        return log;
    }
}
