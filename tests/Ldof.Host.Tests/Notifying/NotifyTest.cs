using System.Text.Json.Nodes;
using Ldof.Host.Tests.Support;

namespace Ldof.Host.Tests.Notifying;

/// <summary>An alert topic that a test writes, and <c>ldof notify</c> on it.</summary>
public abstract class NotifyTest : WorkerTest
{
    private protected static string Firing(int offset, string key, int? incident = null, string severity = "warning") =>
        Message(offset, key, incident ?? offset, "firing", severity);

    private protected static string Resolved(int offset, string key, int incident) =>
        Message(offset, key, incident, "resolved", "warning");

    private protected static string InGroup(string group, string message) =>
        message.Replace("\"partition\"", $"\"group\":\"{group}\",\"partition\"");

    private protected static string About(string feature, string message) => message.Replace("silence", "level")
        .Replace("[]", $$"""[{"name":"{{feature}}","value":9,"expected":1,"share":1}],"score":4""");

    private protected Task PublishAsync(params string[] messages) => Cluster.SendAsync(Topics.Alerts, 0, messages);

    private protected Command StartNotify(params string[] more) =>
        new(["notify", .. Cluster.Flags, "--alert-topic", Topics.Alerts, "--group", Topics.Group, .. more]);

    private static string Message(int offset, string key, int incident, string status, string severity) =>
        new JsonObject
        {
            ["id"] = $"web/events/0/{offset}",
            ["detector"] = "web",
            ["key"] = key,
            ["time"] = "2026-03-09T10:00:00Z",
            ["status"] = status,
            ["incident"] = $"web/events/0/{incident}",
            ["reason"] = "silence",
            ["severity"] = severity,
            ["summary"] = $"{key} has sent nothing",
            ["features"] = new JsonArray(),
            ["source"] = new JsonObject { ["topic"] = "events", ["partition"] = 0, ["offset"] = offset },
        }.ToJsonString();
}
