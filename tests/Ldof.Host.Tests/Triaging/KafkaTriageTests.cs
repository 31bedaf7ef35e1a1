using System.Net.Http.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Ldof.Host.Tests.Notifying;
using Ldof.Host.Tests.Support;
using Ldof.Testing.Kafka.Processes;

namespace Ldof.Host.Tests.Triaging;

public sealed class KafkaTriageTests : NotifyTest
{
    private string StoryTopic => $"{Topics.Group}-stories";

    private string[] TopicFlags =>
        [.. Cluster.Flags, "--alert-topic", Topics.Alerts, "--verdict-topic", $"{Topics.Group}-verdicts"];

    private List<JsonNode> Messages =>
        Cluster.ReadAll(StoryTopic).ConvertAll(record => JsonNode.Parse(record.Message.Value)!);

    [Fact]
    public async Task It_delivers_a_backlogs_storm_as_one_story_obeys_a_verdict_and_counts_what_it_holds_back()
    {
        await using var hook = new LocalWebhook();
        for (var partition = 0; partition < 4; partition++)
        {
            var hosts = Enumerable.Range(10 * partition, 10).ToList();
            await Cluster.SendAsync(Topics.Alerts, partition, [
                .. hosts.Select(host => AtHour(1, Firing(host, $"east|h{host}"))),
                .. hosts.Select(host => AtHour(2, Resolved(100 + host, $"east|h{host}", host))),
            ]);
        }

        await using var triage = new Command(await TriageArgumentsAsync(
            "--webhook", hook.Url, "--http", "127.0.0.1:0", "--public-url", "http://triage.example"));
        await hook.PostedAsync(2);
        var story = hook.Posts.First().Body;
        var verdict = await Command.RunAsync(["verdict", (string)story["incident"]!, "fine", .. TopicFlags]);
        await Wait.UntilAsync(() => Cluster.ReadAll($"{Topics.Group}-verdicts").Count == 2, () => triage.Error);
        await PublishAsync(AtHour(5, Firing(200, "east|h3")), AtHour(6, Firing(201, "west|h99")));
        await hook.PostedAsync(3);

        Assert.Equal((0, false), (verdict.Status, verdict.Error.Contains("change nothing")));
        Assert.Equal(
            ["east firing 40", "east resolved 40", "west|h99 firing 1"],
            hook.Posts.Select(post => $"{post.Body["key"]} {post.Body["status"]} {post.Body["count"]}"));
        Assert.StartsWith("http://triage.example/#story=", (string?)story["url"]);
        using var client = new HttpClient(new SocketsHttpHandler { UseProxy = false });
        var address = Regex.Match(triage.Error, @"metrics are at (http://[0-9.:]+)").Groups[1].Value;
        var metrics = await client.GetStringAsync($"{address}/metrics");
        Assert.Contains("ldof_triage_stories_held_total{reason=\"verdict\"} 1", metrics);
        Assert.Contains("ldof_triage_active 1", metrics);
        Assert.Equal("ok\n", await client.GetStringAsync($"{address}/readyz"));
    }

    [Fact]
    public async Task A_storys_link_finds_it_after_a_restart_and_a_verdict_from_the_page_comes_into_force()
    {
        await using var hook = new LocalWebhook();
        await PublishAsync(AtHour(1, Firing(1, "shop")));
        var arguments = await TriageArgumentsAsync(
            [.. Probes.Flags, "--http-token", "secret", "--public-url", "https://ops.example/triage/"]);
        await using (new Command([.. arguments, "--webhook", hook.Url, "--webhook-format", "slack"]))
        {
            await hook.PostedAsync(1);
        }

        await using var triage = new Command(arguments);
        await triage.BecomesReadyAsync();
        using var client = new HttpClient(new SocketsHttpHandler { UseProxy = false });
        client.BaseAddress = new(Regex.Match(triage.Error, @"http://127\.0\.0\.1:\d+/").Value);
        client.DefaultRequestHeaders.Authorization = new("Bearer", "secret");
        var linked = Regex.Match($"{hook.Posts.First().Body["text"]}", @" https://ops.example/triage/#story=(\S+)$");
        JsonNode Story() => client.GetFromJsonAsync<JsonNode>($"page/story?id={linked.Groups[1]}").Result!["story"]!;

        using var posted = await client.PostAsJsonAsync(
            "page/verdict", new { incident = (string?)Story()["id"], verdict = "fine" });

        Assert.True(posted.IsSuccessStatusCode && (bool)Story()["isSent"]!);
        await Wait.UntilAsync(() => (string?)Story()["verdict"] == "fine", () => triage.Error);
    }

    [Fact]
    public async Task From_latest_sends_nothing_of_the_alerts_that_were_there()
    {
        await PublishAsync(AtHour(1, Firing(1, "old")));
        await using var triage = new Command(await TriageArgumentsAsync("--from", "latest", "--http", "off"));
        await triage.LoggedAsync("Deciding");

        await PublishAsync(AtHour(2, Resolved(2, "old", 1)), AtHour(3, Firing(3, "new")));
        await SentAsync("new", "firing", () => triage.Error);

        Assert.Single(Messages);
    }

    [Fact]
    public async Task A_verdict_on_an_unknown_id_is_recorded_with_a_warning()
    {
        await TriageArgumentsAsync();

        var run = await Command.RunAsync(["verdict", "web/events/0/404", "real", .. TopicFlags]);

        Assert.Contains("may change nothing", run.Error);
        Assert.Single(Cluster.ReadAll($"{Topics.Group}-verdicts"));
    }

    private static string AtHour(int hour, string message) => message.Replace("T10:", $"T{hour:00}:");

    private async Task<string[]> TriageArgumentsAsync(params string[] more)
    {
        await Cluster.CreateTopicAsync(StoryTopic, 1);
        await Cluster.CreateTopicAsync($"{Topics.Group}-verdicts", 1, compacted: true);
        return ["triage", .. TopicFlags, "--group", Topics.Group, "--checkpoint-interval", "200ms", .. more];
    }

    private Task SentAsync(string key, string status, Func<string> log) => Wait.UntilAsync(
        () => Messages.Exists(message => (string?)message["key"] == key && (string?)message["status"] == status),
        () => $"{key} to be {status}:\n{log()}");
}
