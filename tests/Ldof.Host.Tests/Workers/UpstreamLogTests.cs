using System.Collections.Concurrent;
using Confluent.Kafka;
using Ldof.Host.Tests.Support;
using Ldof.Testing.Kafka.Proxy;
using Ldof.Testing.Kafka.Trials;

namespace Ldof.Host.Tests.Workers;

/// <summary>Input partitions as transactions, compaction and unclean elections leave them.</summary>
public sealed class UpstreamLogTests() : WorkerTest(proxied: true)
{
    [SkippableFact]
    public async Task An_open_transaction_is_no_recreated_topic_and_hides_no_reset()
    {
        await RunFirstThousandAsync();
        await FeedAsync(500);
        await ResetOffsetAsync(1500);
        var sent = Verdict.Sent(Cluster, Topics).Count;
        var log = new TransactionalLog(Topics.Input) { LastStable = 1000 }.ShowOn(Embedded);

        await using var worker = StartWorker();
        await worker.LoggedAsync("Reading");
        log.LastStable = null;
        await FeedAsync(500);
        await Group.CaughtUpAsync(() => worker.Error);

        Assert.Contains("reset to 1500", worker.Error);
        Assert.DoesNotContain("recreated", worker.Error);
        var later = Verdict.Sent(Cluster, Topics).ConvertAll(alert => OffsetOf(alert.Id)).Where(at => at >= 1000);
        Assert.All(later, offset => Assert.InRange(offset, 1500, 1999));
        Assert.Equal(sent + later.Count(), Verdict.Sent(Cluster, Topics).Count);
        Assert.NotEmpty(later);
    }

    [SkippableFact]
    public async Task Markers_aborted_batches_and_compaction_gaps_are_passed_over_and_committed()
    {
        const string Wild = """{"key":"k0","a":1e6,"b":1e6,"c":1e6}""";
        var events = Maker.Take(1000).ToList();
        await Cluster.SendAsync(Topics.Input, 0, events[..500]);
        await Cluster.SendAsync(Topics.Input, 0, [Wild]);
        await Cluster.SendAsync(Topics.Input, 0, events[500..]);
        await Cluster.SendAsync(Topics.Input, 0, [Wild]);
        await Cluster.SendAsync(
            Topics.Input, 0, [new Message<byte[]?, byte[]?> { Key = new byte[4], Value = new byte[6] }]);
        new TransactionalLog(Topics.Input) { Compacted = 500, Aborted = 1001, Marker = 1002 }.ShowOn(Embedded);

        var log = await CatchUpAsync() + await CatchUpAsync();

        Assert.Equal([1003], Group.Committed);
        Assert.DoesNotContain("Partition ", log);
        Assert.Equal(
            (await Verdict.ReplayAsync(events, Detection)).Alerts.Select(alert => alert.Content).Order(),
            Verdict.Sent(Cluster, Topics).Select(alert => alert.Content).Order());
    }

    [Fact]
    public async Task A_log_that_lost_its_last_records_is_refilled_in_silence()
    {
        await FeedAsync(2000);
        await ResetOffsetAsync(2010);

        await using var worker = StartWorker();
        await worker.LoggedAsync("Reading");
        await FeedAsync(1000);
        await Group.CaughtUpAsync(() => worker.Error);

        Assert.Contains("lost its last records", worker.Error);
        Assert.Equal(0, (await VerdictAsync()).Changed);
        Assert.InRange(Verdict.Sent(Cluster, Topics).Min(alert => OffsetOf(alert.Id)), 2000, 2999);
    }

    /// <summary>The client obeys such an answer even after a seek, so none may name a later place than ours.</summary>
    [SkippableFact]
    public async Task The_group_s_consumer_never_asks_to_be_put_at_the_end()
    {
        var places = new ConcurrentQueue<long>();
        Embedded.SetVersion(Api.ListOffsets, TransactionalLog.ListOffsetsVersion);
        Embedded.Proxy!.Answer = request =>
        {
            if (request is { Api: Api.ListOffsets, Client: "worker", Body: [_, _, _, _, 1, ..] readCommitted })
            {
                places.Enqueue(new Fields(readCommitted, readCommitted.Length - 8).Int64());
            }

            return null;
        };
        await FeedAsync(100);

        await CatchUpAsync("-X", "client.id=worker");

        Assert.Equal([Offset.Beginning.Value], places.Distinct());
    }
}
