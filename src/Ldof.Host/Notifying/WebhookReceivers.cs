using System.Text.Json;
using Ldof.Formats.Alerts;
using Ldof.Kafka.Tools;

namespace Ldof.Host.Notifying;

/// <summary>Gets each message as it stands on the topic.</summary>
internal sealed class PlainWebhook : IReceiver
{
    public byte[] BodyFor(AlertRecord message) => message.Json;
}

/// <summary>Gets a line of text, in the form that Slack, Mattermost and their like accept.</summary>
internal sealed class ChatWebhook : IReceiver
{
    private const int LongestText = 1500;
    private const string ZeroWidthSpace = "\u200b";

    public byte[] BodyFor(AlertRecord message)
    {
        var alert = message.Alert;
        var state = message.IsResolution ? "resolved" : message.Severity;
        var detector = alert.Detector is null ? "" : $" {alert.Detector}:";
        var time = alert.Time is { } at ? $" ({at:yyyy-MM-dd HH:mm:ss} UTC)" : "";
        var sentence = string.Concat(AlertSentence.Of(alert).EnumerateRunes().Take(LongestText));
        return JsonSerializer.SerializeToUtf8Bytes(new Dictionary<string, object>
        {
            ["text"] = AsText($"[{state}]{detector} {sentence}{time}"),
            ["mrkdwn"] = false,
            ["unfurl_links"] = false,
        });
    }

    /// <summary>Slack acts on what is in angle brackets. Others act on @channel, and on Markdown's links.</summary>
    private static string AsText(string text) => text
        .Replace("&", "&amp;").Replace("<", "&lt;").Replace(">", "&gt;")
        .Replace("@", $"@{ZeroWidthSpace}").Replace("](", $"]{ZeroWidthSpace}(");
}
