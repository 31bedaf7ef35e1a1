using System.Text.Json.Nodes;
using Ldof.Host.Tests.Notifying;
using Ldof.Testing.Kafka.Processes;

namespace Ldof.Host.Tests.Triaging;

/// <summary>An alert topic that a test writes, and the stories that <c>ldof triage</c> makes of it.</summary>
public abstract class TriageTest : NotifyTest
{
    private protected string StoryTopic => $"{Topics.Group}-stories";

    private protected string[] TopicFlags =>
        [.. Cluster.Flags, "--alert-topic", Topics.Alerts, "--verdict-topic", $"{Topics.Group}-verdicts"];

    private protected List<JsonNode> Messages =>
        Cluster.ReadAll(StoryTopic).ConvertAll(record => JsonNode.Parse(record.Message.Value)!);

    private protected static string AtHour(int hour, string message) => message.Replace("T10:", $"T{hour:00}:");

    private protected async Task<string[]> TriageArgumentsAsync(params string[] more)
    {
        await Cluster.CreateTopicAsync(StoryTopic, 1);
        await Cluster.CreateTopicAsync($"{Topics.Group}-verdicts", 1, compacted: true);
        return ["triage", .. TopicFlags, "--group", Topics.Group, "--checkpoint-interval", "200ms", .. more];
    }

    private protected Task SentAsync(string key, string status, Func<string> log) => Wait.UntilAsync(
        () => Messages.Exists(message => (string?)message["key"] == key && (string?)message["status"] == status),
        () => $"{key} to be {status}:\n{log()}");
}
