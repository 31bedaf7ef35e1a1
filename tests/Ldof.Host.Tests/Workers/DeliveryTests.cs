using System.Text;
using Confluent.Kafka;
using Ldof.Host.Tests.Support;
using Ldof.Testing.Kafka.Clusters;
using Ldof.Testing.Kafka.Processes;
using Ldof.Testing.Kafka.Trials;

namespace Ldof.Host.Tests.Workers;

public sealed class DeliveryTests : WorkerTest
{
    [Fact]
    public async Task Run_sends_what_replay_prints_and_a_clean_restart_repeats_nothing()
    {
        await FeedAsync(1500);
        await CatchUpAsync();
        await FeedAsync(1500);

        var log = await CatchUpAsync("--rebuild-limit", "0");

        Assert.Contains("from offset 1500; restored 6 windows", log);
        Assert.True(await VerdictAsync() is { IsExact: true, Repeated: 0, Alerts: > 20 });
        Assert.All(Cluster.ReadAll(Topics.Alerts), alert => Assert.Contains(
            $"\"key\":\"{Encoding.UTF8.GetString(alert.Message.Key!)}\",\"time\"",
            Encoding.UTF8.GetString(alert.Message.Value!)));
    }

    [Fact]
    public async Task A_bad_record_goes_to_the_dead_letters_untouched_and_a_tombstone_does_not()
    {
        byte[] key = [0xFF, 0, 1], value = [0xC3, 0x28, (byte)'{'];
        await Cluster.SendAsync(
            Topics.Input, 0,
            new Message<byte[]?, byte[]?>[] { new() { Key = key }, new() { Key = key, Value = value } });

        var log = await CatchUpAsync();

        var letter = Assert.Single(Cluster.ReadAll(Topics.DeadLetters)).Message;
        Assert.Equal([key, value], [letter.Key!, letter.Value!]);
        Assert.Equal("malformed"u8.ToArray(), letter.Headers.GetLastBytes("ldof-reason"));
        Assert.Equal($"{Topics.Input}/0/1", Encoding.UTF8.GetString(letter.Headers.GetLastBytes("ldof-source")));
        Assert.Contains("Rejected: 1. Tombstones: 1.", log);
    }

    [Fact]
    public async Task Records_too_large_for_the_output_topics_do_not_wedge_the_worker()
    {
        var (flat, padding) = ("""{"key":"p","at":"2026-03-09T10:00:00Z","a":1,"b":1,"c":1""", new string('x', 50_000));
        await Cluster.SendAsync(
            Topics.Input, 0, [.. Enumerable.Repeat(flat + "}", 20), padding,
                $"{flat.Replace("\"a\":1", "\"a\":9")},\"note\":\"{padding}\"}}"]);

        await CatchUpAsync("-X", "message.max.bytes=5000");

        Assert.Contains("\"eventOmitted\":true", Assert.Single(Verdict.Sent(Cluster, Topics)).Content);
        Assert.Equal(
            "true"u8.ToArray(),
            Assert.Single(Cluster.ReadAll(Topics.DeadLetters)).Message.Headers.GetLastBytes("ldof-omitted"));
    }

    [SkippableFact]
    public async Task Nothing_is_committed_while_the_alert_topic_refuses_and_the_worker_keeps_its_place()
    {
        Embedded.FailTopic(Topics.Alerts, ErrorCode.TopicAuthorizationFailed);
        await FeedAsync(30_000);
        await using var worker = StartWorker("-X", "max.poll.interval.ms=3000");
        await worker.LoggedAsync("may not write");

        // The stall has to outlast the poll interval, after which a consumer that did not poll would be thrown out.
        var blockedAt = DateTime.UtcNow;
        await Wait.UntilAsync(() =>
            Group.Committed[0] > 200 || DateTime.UtcNow - blockedAt > TimeSpan.FromSeconds(5), () => "a poll interval");
        Assert.InRange(Group.Committed[0], 0, 200);
        Embedded.FailTopic(Topics.Alerts, ErrorCode.NoError);

        await Group.CaughtUpAsync(() => worker.Error);
        Assert.DoesNotContain("Lost", worker.Error);
        Assert.True(await VerdictAsync() is { IsExact: true, Repeated: 0 });
    }

    [Fact]
    public async Task A_new_group_from_latest_passes_over_what_is_there_and_then_misses_nothing()
    {
        await FeedAsync(500);
        await CatchUpAsync("--from", "latest");
        var later = Maker.Take(1000).ToList();
        await Cluster.SendAsync(Topics.Input, 0, later);

        await CatchUpAsync("--from", "latest");

        var expected = (await Verdict.ReplayAsync(later, Detection)).Alerts;
        Assert.Equal(
            expected.Select(alert => alert.Content).Order(),
            Verdict.Sent(Cluster, Topics).Select(alert => alert.Content).Order());
    }

    [Fact]
    public async Task Two_topics_have_windows_of_their_own()
    {
        var (second, events) = (Topics with { Input = Topics.Input + "b" }, Maker.Take(800).ToList());
        await Cluster.CreateTopicAsync(second.Input, 1);
        await Task.WhenAll(Cluster.SendAsync(Topics.Input, 0, events), Cluster.SendAsync(second.Input, 0, events));
        using var secondGroup = new GroupWatch(Cluster, Topics.Group, second.Input, 1);

        await using var worker = StartWorker("--topic", second.Input);
        await Task.WhenAll(Group.CaughtUpAsync(() => worker.Error), secondGroup.CaughtUpAsync(() => worker.Error));

        var byTopic = Verdict.Sent(Cluster, Topics).ToLookup(alert => alert.Id.Split('/')[0], alert => alert.Content);
        Assert.NotEmpty(byTopic[second.Input]);
        Assert.Equal(byTopic[Topics.Input].Order(), byTopic[second.Input].Order());
    }
}
