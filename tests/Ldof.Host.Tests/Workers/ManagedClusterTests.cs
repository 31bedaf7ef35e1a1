using System.Collections.Concurrent;
using System.Net;
using System.Text;
using Confluent.Kafka;
using Ldof.Host.Tests.Support;
using Ldof.Testing.Kafka.Processes;
using Ldof.Testing.Kafka.Proxy;

namespace Ldof.Host.Tests.Workers;

/// <summary>Clusters that deny groups, refuse topics and add partitions, as managed ones do.</summary>
public sealed class ManagedClusterTests() : WorkerTest(proxied: true)
{
    private KafkaProxy Proxy => Embedded.Proxy!;

    [SkippableFact]
    public async Task A_worker_is_ready_once_it_has_joined_and_says_what_it_waits_for()
    {
        DenyGroups();
        await using var worker = StartWorker(Probes.Flags);
        await MetricAsync(worker, "the group", 1);
        var probe = await worker.GetAsync("readyz");
        Assert.Equal(HttpStatusCode.ServiceUnavailable, probe.StatusCode);
        Assert.Contains("waiting for the group", await probe.Content.ReadAsStringAsync());
        Assert.Matches("has not joined group .*authoriz", worker.Error);

        Proxy.Answer = _ => null;
        await MetricAsync(worker, "the group", 0);
        await worker.BecomesReadyAsync();

        Embedded.SetDown(1);
        await MetricAsync(worker, "Kafka", 1);
        Assert.True(await worker.IsReadyAsync());

        Embedded.SetUp(1);
        await MetricAsync(worker, "Kafka", 0);
    }

    [SkippableTheory]
    [InlineData("classic")]
    [InlineData("consumer")]
    public async Task A_worker_with_no_partition_is_ready(string protocol)
    {
        Embedded.GroupProtocol = protocol;
        await using var first = StartWorker();
        await first.LoggedAsync("Reading");

        await using var spare = StartWorker(Probes.Flags);

        await spare.LoggedAsync("Joined group");
        await spare.BecomesReadyAsync();
    }

    [SkippableFact]
    public async Task A_worker_that_was_thrown_out_in_a_rebalance_keeps_no_partition()
    {
        await FeedAsync(100);
        await using var worker = StartWorker();
        await Group.CaughtUpAsync(() => worker.Error);

        await ThrowOutAsync(worker);

        await FeedAsync(100);
        await Group.CaughtUpAsync(() => worker.Error);
    }

    [SkippableFact]
    public async Task Triage_that_was_thrown_out_in_a_rebalance_stands_by_and_then_decides_again()
    {
        await using var triage = new Command(
            ["triage", .. Cluster.Flags, "--alert-topic", Topics.Alerts, "--group", Topics.Group, "--http", "off"]);
        await triage.LoggedAsync("Deciding");

        await ThrowOutAsync(triage);

        await Wait.UntilAsync(() => triage.Error.Split("joins afresh")[1].Contains("Deciding"), () => triage.Error);
    }

    [SkippableFact]
    public async Task A_failed_fetch_is_waited_for_until_it_works_even_if_nothing_comes()
    {
        await using var worker = StartWorker(Probes.Flags);
        await FeedAsync(10);
        await Group.CaughtUpAsync(() => worker.Error);

        Embedded.FailNext(Api.Fetch, [.. Enumerable.Repeat(ErrorCode.TopicAuthorizationFailed, 3)]);

        await worker.LoggedAsync($"Waiting for records of {Topics.Input}");
        await MetricAsync(worker, $"records of {Topics.Input}", 0);
    }

    [SkippableFact]
    public async Task A_state_topic_whose_settings_are_refused_is_made_with_compaction_alone()
    {
        var asked = RefuseTopics(request => request.Contains("segment.ms"));

        var log = await CatchUpAsync("--state-topic", "new-state");

        Assert.Contains("refused to create topic new-state: not on this plan", log);
        Assert.Contains("compact", asked.Last());
        Assert.DoesNotContain("segment", asked.Last());
    }

    [SkippableFact]
    public async Task A_refused_state_topic_is_never_made_on_first_use()
    {
        RefuseTopics(_ => true);
        await using var worker = StartWorker("--state-topic", "new-state");

        await worker.LoggedAsync("may not create it (not on this plan)");

        using var admin = Cluster.Clients.Admin();
        Assert.DoesNotContain(admin.GetMetadata(TimeSpan.FromSeconds(30)).Topics, topic => topic.Topic == "new-state");
        await Cluster.CreateTopicAsync("new-state", 1);
        await worker.LoggedAsync("Reading");
    }

    [SkippableFact]
    public async Task A_state_topic_that_is_deleted_under_a_worker_is_made_again_with_compaction()
    {
        var asked = RefuseTopics(_ => false);
        await FeedAsync(1000);

        // Any of its clients that lets a broker create topics would then be the first to ask for this one.
        await using var worker = StartWorker("-X", "topic.metadata.refresh.interval.ms=100");
        await Group.CaughtUpAsync(() => worker.Error);

        Embedded.DeleteTopic(Topics.State);
        await FeedAsync(1000);

        await worker.LoggedAsync($"Created topic {Topics.State}");
        await Group.CaughtUpAsync(() => worker.Error);
        Assert.Contains("compact", Assert.Single(asked));
        Assert.True((await VerdictAsync()).IsExact);
    }

    [SkippableFact]
    public async Task A_long_fetch_wait_holds_up_neither_a_restore_nor_a_silence()
    {
        await FeedAsync(100);
        await CatchUpAsync("--silence", "1h");

        await using var worker = StartWorker("-X", "fetch.wait.max.ms=20000", "--silence", "1s");

        await Wait.UntilAsync(
            () => worker.Error.Contains("Waiting for a restore") || HasAlerted("#idle"), () => worker.Error);
        Assert.DoesNotContain("Waiting for a restore", worker.Error);
    }

    [SkippableTheory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task A_large_dead_letter_loses_its_value_only_if_the_broker_hangs_up_on_it(bool hangsUp)
    {
        await Cluster.SendAsync(Topics.Input, 0, [new string('x', 1_500_000), "small"]);
        Proxy.Answer = request => hangsUp && request.Body.Length > 1 << 20 ? throw new IOException("Too large.") : null;

        await CatchUpAsync(hangsUp ? ["-X", "message.timeout.ms=2000"] : []);

        Assert.Equal(
            [hangsUp ? 0 : 1_500_000, 5],
            Cluster.ReadAll(Topics.DeadLetters).Select(letter => letter.Message.Value!.Length).Distinct()
                .OrderBy(length => length == 5));
    }

    [SkippableFact]
    public async Task Tail_needs_no_right_on_any_group()
    {
        await RunFirstThousandAsync();
        var denials = DenyGroups();
        await using var tail = new Command(["tail", .. Cluster.Flags, "--alert-topic", Topics.Alerts]);

        await Wait.UntilAsync(() => denials.Count > 1 && tail.Output.EndsWith('\n'), () => $"alerts:\n{tail.Error}");

        Assert.Equal("", tail.Error);
    }

    [SkippableFact]
    public async Task Tail_follows_a_partition_that_is_added()
    {
        await RunFirstThousandAsync();
        var alerts = Cluster.ReadAll(Topics.Alerts);
        await Cluster.CreateTopicAsync("growing", 2);
        await Cluster.SendAsync("growing", 0, [alerts[0].Message]);
        await Cluster.SendAsync("growing", 1, [alerts[1].Message]);
        HideSecondPartitionOf("growing");
        await using var tail = new Command(["tail", .. Cluster.Flags, "--alert-topic", "growing"]);
        await Wait.UntilAsync(() => tail.Output.EndsWith('\n'), () => $"an alert:\n{tail.Error}");
        Assert.Single(tail.Json);

        Proxy.Rewrite = (_, body) => body;

        await Wait.UntilAsync(() => tail.Output.Count('\n') == 2, () => $"the other alert:\n{tail.Error}");
    }

    [SkippableFact]
    public async Task A_merge_takes_in_a_partition_that_is_added()
    {
        await Cluster.CreateTopicAsync("growing", 2);
        await Cluster.SendAsync("growing", 1, ["garbage"]);
        HideSecondPartitionOf("growing");
        await using var worker = StartWorker("--topic", "growing", "--merge-partitions", "--grace", "100ms");
        await worker.LoggedAsync("Reading growing");

        Proxy.Rewrite = (_, body) => body;

        await worker.LoggedAsync("growing has gained partitions");
        await Wait.UntilAsync(() => Cluster.ReadAll(Topics.DeadLetters).Count > 0, () => worker.Error);
    }

    private static Task MetricAsync(Command worker, string dependency, int value) =>
        worker.ServesAsync("metrics", $"ldof_waiting{{.*dependency=\"{dependency}\"}} {value}");

    /// <summary>The group takes the member back only once it has let go, so no new id can have told it to.</summary>
    private async Task ThrowOutAsync(Command member)
    {
        byte[] refusal = [.. new byte[4], .. Frames.Number((int)ErrorCode.UnknownMemberId, 2), .. new byte[14]];
        Proxy.Answer = request => request.Api == Api.JoinGroup ? refusal : null;
        Embedded.FailNext(Api.Heartbeat, [ErrorCode.RebalanceInProgress]);
        await member.LoggedAsync("lets go and joins afresh");
        Proxy.Answer = _ => null;
    }

    /// <summary>In each reply that ends with the topic: its name, a flag, a count and two partitions.</summary>
    private void HideSecondPartitionOf(string topic)
    {
        const int PartitionBytes = 26, Both = 2 * PartitionBytes;
        Embedded.SetVersion(Api.Metadata, 4);
        Embedded.SetVersion(Api.Fetch, 4);
        Proxy.Rewrite = (request, body) =>
            request.Api == Api.Metadata && body.SkipLast(Both + 5).ToArray().AsSpan().EndsWith(Frames.Text(topic))
                ? [.. body[..^(Both + 1)], 1, .. body[^Both..^PartitionBytes]]
                : body;
    }

    private ConcurrentQueue<Request> DenyGroups()
    {
        var denied = new ConcurrentQueue<Request>();
        Embedded.SetVersion(Api.FindCoordinator, 0);
        Proxy.Answer = request =>
        {
            if (request.Api != Api.FindCoordinator)
            {
                return null;
            }

            denied.Enqueue(request);
            return [.. Frames.Number((int)ErrorCode.GroupAuthorizationFailed, 2), .. new byte[10]];
        };
        return denied;
    }

    /// <summary>Gives the broker CreateTopics, and returns the text of each request for one.</summary>
    private ConcurrentQueue<string> RefuseTopics(Func<string, bool> isRefused)
    {
        var asked = new ConcurrentQueue<string>();
        Proxy.Rewrite = (request, body) =>
            request is { Api: Api.ApiVersions, Version: 0 } ? Frames.Offering(body, Api.CreateTopics, 4) : body;
        Proxy.Answer = request =>
        {
            if (request.Api != Api.CreateTopics)
            {
                return null;
            }

            var (name, text) = (new Fields(request.Body, at: 4).Text(), Encoding.ASCII.GetString(request.Body));
            asked.Enqueue(text);
            _ = isRefused(text) ? null : Cluster.CreateTopicAsync(name, 1);
            var error = isRefused(text) ? ErrorCode.PolicyViolation : ErrorCode.NoError;
            return
            [
                .. Frames.Number(1, 8), .. Frames.Text(name), .. Frames.Number((int)error, 2),
                .. Frames.Text("not on this plan"),
            ];
        };
        return asked;
    }
}
