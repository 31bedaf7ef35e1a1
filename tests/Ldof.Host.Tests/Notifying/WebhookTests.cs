using System.Diagnostics;
using System.Text.Json.Nodes;
using Confluent.Kafka;
using Ldof.Host.Tests.Support;
using Ldof.Testing.Kafka.Clusters;
using Ldof.Testing.Kafka.Proxy;

namespace Ldof.Host.Tests.Notifying;

public sealed class WebhookTests : NotifyTest
{
    [Fact]
    public async Task A_workers_alerts_arrive_as_they_are_and_once_also_when_repeated_after_a_restart()
    {
        await using var hook = new LocalWebhook();
        await RunFirstThousandAsync();
        var sent = Cluster.ReadAll(Topics.Alerts).ConvertAll(record => record.Message);
        await using (StartNotify("--webhook", hook.Url, "--group", "notify"))
        {
            await hook.PostedAsync(sent.Count);
        }

        await PublishAsync("no alert", Firing(5000, "a"), Firing(5000, "a"), Firing(5001, "a"));
        await using (StartNotify("--webhook", hook.Url, "--group", "notify"))
        {
            await hook.AcceptedAsync(5001);
        }

        await PublishAsync(Firing(5000, "a"), Firing(5002, "a"));
        await using (StartNotify("--webhook", hook.Url, "--group", "notify"))
        {
            await hook.AcceptedAsync(5002);
        }

        Assert.Equal([5000, 5001, 5002], hook.Accepted[sent.Count..]);
        Assert.Equal(
            sent.Select(message => JsonNode.Parse(message.Value)!.ToJsonString()).Order(),
            hook.Posts.Take(sent.Count).Select(post => post.Body.ToJsonString()).Order());
        Assert.Equal(Topics.Group, (string?)hook.Posts.First().Body["source"]!["group"]);
        Assert.All(hook.Posts, post => Assert.Equal("Basic dXNlcjpodW50ZXIy", post.Authorization));
    }

    [Theory]
    [InlineData(503)]
    [InlineData(404)]
    [InlineData(302)]
    [InlineData(400)]
    [InlineData(413)]
    public async Task Nothing_is_committed_or_passed_over_while_the_receiver_takes_nothing(int status)
    {
        await using var hook = new LocalWebhook { Answer = (_, response) => response.StatusCode = status };
        using var group = new GroupWatch(Cluster, Topics.Group, Topics.Alerts, partitions: 1);
        await PublishAsync(Firing(1, "a"), Firing(2, "b"), Resolved(3, "a", incident: 1));
        await using var notify = StartNotify("--webhook", hook.Url, "--log-level", "debug");
        await hook.PostedAsync(status == 503 ? 3 : 5);
        Assert.Equal([0], group.Committed);

        hook.Answer = (_, _) => { };
        await group.CaughtUpAsync(() => notify.Error);

        Assert.Equal([1, 2, 3], hook.Accepted.Distinct().Order());
        Assert.Equal(3, hook.Accepted[^1]);
        Assert.Contains($"it answers {status}", notify.Error);
        Assert.DoesNotContain("hunter2", notify.Error);
    }

    [Theory]
    [InlineData(400)]
    [InlineData(403)]
    [InlineData(500)]
    public async Task One_message_that_is_refused_holds_up_no_other(int status)
    {
        await using var hook = new LocalWebhook
        {
            Answer = (body, response) => response.StatusCode = (string?)body["key"] == "poison" ? status : 200,
        };
        await PublishAsync(Firing(1, "a"), Firing(2, "poison"), Firing(3, "b"), Firing(4, "a"));

        await using var notify = StartNotify("--webhook", hook.Url);
        await hook.AcceptedAsync(4);

        Assert.Equal([1, 3, 4], hook.Accepted);
        Assert.Contains("refuses message web/events/0/2", notify.Error);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_run_of_refused_messages_is_passed_over_once_another_is_accepted(bool ofOneKey)
    {
        await using var hook = new LocalWebhook
        {
            Answer = (body, response) => response.StatusCode = (int)body["source"]!["offset"]! < 30 ? 400 : 200,
        };
        await PublishAsync([.. Enumerable.Range(1, 31).Select(offset => Firing(offset, ofOneKey ? "a" : $"{offset}"))]);

        await using var notify = StartNotify("--webhook", hook.Url);
        await hook.AcceptedAsync(31);

        Assert.Equal([30, 31], hook.Accepted);
    }

    [Fact]
    public async Task A_resolution_is_not_tried_while_its_opening_is_refused()
    {
        var posts = 0;
        await using var hook = new LocalWebhook
        {
            Answer = (_, response) => response.StatusCode = Interlocked.Increment(ref posts) <= 3 ? 400 : 200,
        };
        await PublishAsync(Firing(1, "a"), Resolved(2, "a", incident: 1));

        await using var notify = StartNotify("--webhook", hook.Url);
        await hook.AcceptedAsync(2);

        Assert.Equal([1, 1, 1, 1, 2], hook.Posts.Select(post => (int)post.Body["source"]!["offset"]!));
    }

    [Fact]
    public async Task News_of_a_story_that_comes_after_its_resolution_is_not_delivered()
    {
        static string OfStory(string json, string suffix)
        {
            var message = JsonNode.Parse(json)!;
            (message["id"], message["count"]) = ($"{message["incident"]}{suffix}", 3);
            return message.ToJsonString();
        }

        await using var hook = new LocalWebhook();
        await PublishAsync(
            OfStory(Firing(1, "a"), ""), OfStory(Resolved(2, "a", incident: 1), "#resolved"),
            OfStory(Firing(3, "a", incident: 1), "#9-warning"),
            OfStory(Resolved(5, "a", incident: 1), "#9-warning#resolved"), Firing(4, "a"));

        await using var notify = StartNotify("--webhook", hook.Url);
        await hook.AcceptedAsync(4);

        Assert.Equal([1, 2, 4], hook.Accepted);
    }

    [Fact]
    public async Task A_chat_that_refuses_all_fields_but_the_text_gets_the_text_alone()
    {
        await using var hook = new LocalWebhook
        {
            Answer = (body, response) => response.StatusCode = body.AsObject().Count > 1 ? 400 : 200,
        };
        await PublishAsync(Firing(1, "a"), Firing(2, "b"));

        await using var notify = StartNotify("--webhook", hook.Url, "--webhook-format", "slack");
        await hook.PostedAsync(3);

        Assert.Equal([400, 200, 200], hook.Posts.Select(post => post.Status));
        Assert.Contains("a has sent nothing", (string?)hook.Posts.ElementAt(1).Body["text"]);
    }

    [Fact]
    public async Task Alerts_with_one_id_are_repeats_only_if_their_group_and_content_agree()
    {
        await using var hook = new LocalWebhook();
        static string Scored(string feature) => About(feature, Firing(1, "a"));
        await PublishAsync(
            Scored("cpu"), Scored("errors"), Scored("cpu"), InGroup("upgraded", Scored("errors")),
            InGroup("x", Firing(2, "a")), InGroup("y", Firing(2, "a")), InGroup("x", Firing(2, "a")), Firing(3, "a"));

        await using var notify = StartNotify("--webhook", hook.Url);
        await hook.AcceptedAsync(3);
        var tail = await Command.RunAsync(["tail", .. Cluster.Flags, "--alert-topic", Topics.Alerts, "--no-follow"]);

        Assert.Equal([1, 1, 2, 2, 3], hook.Accepted);
        Assert.Equal(8, tail.Json.Count);
        Assert.Equal("y", (string?)tail.Json[5]["source"]!["group"]);
    }

    [SkippableTheory]
    [InlineData(true, new[] { 2 })]
    [InlineData(false, new[] { 1, 2 })]
    public async Task From_latest_leaves_out_only_what_was_there_at_the_start(bool topicExists, int[] delivered)
    {
        await using var hook = new LocalWebhook();
        await PublishAsync(Firing(1, "a"));
        Embedded.FailTopic(Topics.Alerts, topicExists ? ErrorCode.NoError : ErrorCode.UnknownTopicOrPart);

        await using var notify = StartNotify("--webhook", hook.Url, "--from", "latest", "--log-level", "debug");
        await notify.LoggedAsync("Joining group");
        Embedded.FailTopic(Topics.Alerts, ErrorCode.NoError);
        await PublishAsync(Firing(2, "a"));
        await hook.AcceptedAsync(2);

        Assert.Equal(delivered, hook.Accepted);
    }

    [Fact]
    public async Task An_alert_whose_event_holds_half_an_emoji_is_delivered_and_shown()
    {
        await using var hook = new LocalWebhook();
        await PublishAsync(Firing(1, "a")[..^1] + ""","event":{"text":"cut \ud83d"}}""");

        var tail = await Command.RunAsync(["tail", .. Cluster.Flags, "--alert-topic", Topics.Alerts, "--no-follow"]);
        Assert.Contains(@"cut \ud83d", tail.Output);
        await using var notify = StartNotify("--webhook", hook.Url);
        await hook.AcceptedAsync(1);
    }

    [SkippableFact]
    public async Task A_notifier_that_loses_its_group_while_it_starts_joins_again()
    {
        await using var hook = new LocalWebhook();
        await PublishAsync(Firing(1, "a"));
        Embedded.FailNext(Api.OffsetCommit, [ErrorCode.UnknownMemberId]);

        await using var notify = StartNotify("--webhook", hook.Url);

        await hook.AcceptedAsync(1);
    }

    [SkippableFact]
    public async Task A_partition_whose_offsets_go_back_is_read_afresh_without_repeats()
    {
        await using var hook = new LocalWebhook();
        using var group = new GroupWatch(Cluster, Topics.Group, Topics.Alerts, partitions: 1);
        await PublishAsync(Firing(1, "a"));
        await using var notify = StartNotify("--webhook", hook.Url);
        await group.CaughtUpAsync(() => notify.Error);

        Embedded.FailNext(Api.Fetch, [ErrorCode.OffsetOutOfRange]);
        await notify.LoggedAsync("went back to offset 0");
        await PublishAsync(Firing(2, "a"));
        await hook.AcceptedAsync(2);

        Assert.Equal([1, 2], hook.Accepted);
    }

    [Fact]
    public async Task It_waits_as_long_as_it_is_asked_to()
    {
        await using var hook = new LocalWebhook();
        hook.Answer = (_, response) =>
        {
            response.StatusCode = hook.Posts.IsEmpty ? 429 : 200;
            response.Headers.RetryAfter = "2";
        };
        await PublishAsync(Firing(1, "a"));

        await using var notify = StartNotify("--webhook", hook.Url);
        await hook.AcceptedAsync(1);

        // A timer may fire a tick early. Unasked, it would wait a quarter of a second.
        Assert.True(Stopwatch.GetElapsedTime(hook.Posts.First().At, hook.Posts.Last().At).TotalSeconds > 1.9);
    }

    [Fact]
    public async Task A_key_cannot_mention_anyone_in_a_chat()
    {
        await using var hook = new LocalWebhook();
        await PublishAsync(Firing(1, "<!channel> @here [a](b)\n&", severity: "critical"));

        await using var notify = StartNotify("--webhook", hook.Url, "--webhook-format", "slack");
        await hook.PostedAsync(1);

        Assert.Equal(
            "[critical] web: &lt;!channel&gt; @\u200bhere [a]\u200b(b)\\u000a&amp; has sent nothing "
                + "(2026-03-09 10:00:00 UTC)",
            (string?)hook.Posts.Single().Body["text"]);
    }

    [Theory]
    [InlineData("", "--alertmanager URL or --webhook URL")]
    [InlineData("--webhook chat.example/hunter2", "starts with http")]
    [InlineData("https://chat.example/hunter2", "neither an option nor its value")]
    public async Task A_wrong_address_is_refused_without_being_shown(string flags, string said)
    {
        var run = await Command.RunAsync(["notify", .. flags.Split(' ', StringSplitOptions.RemoveEmptyEntries)]);

        Assert.Equal(2, run.Status);
        Assert.Contains(said, run.Error);
        Assert.DoesNotContain("hunter2", run.Error);
    }
}
