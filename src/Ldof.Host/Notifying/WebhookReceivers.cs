using System.Text.Json;
using Ldof.Formats.Alerts;
using Ldof.Kafka.Tools;

namespace Ldof.Host.Notifying;

/// <summary>Gets each message as it stands on the topic.</summary>
internal sealed class PlainWebhook : IReceiver
{
    public IReadOnlyList<byte[]> BodiesFor(AlertRecord message) => [message.Json];
}

/// <summary>Gets a line of text, in the form that Slack, Mattermost and Google Chat accept.</summary>
internal sealed class ChatWebhook : IReceiver
{
    private const int LongestText = 1500;
    private const string ZeroWidthSpace = "\u200b";

    public IReadOnlyList<byte[]> BodiesFor(AlertRecord message)
    {
        var alert = message.Alert;
        var state = message.IsResolution ? "resolved" : message.Severity;
        var detector = alert.Detector is null ? "" : $" {alert.Detector}:";
        var time = alert.Time is { } at ? $" ({at:yyyy-MM-dd HH:mm:ss} UTC)" : "";
        var sentence = string.Concat(AlertSentence.Of(alert).EnumerateRunes().Take(LongestText));
        var text = AsText($"[{state}]{detector} {sentence}{time}{(alert.Url is null ? "" : $" {alert.Url}")}");

        // Google Chat refuses any field that it does not know.
        return
        [
            JsonSerializer.SerializeToUtf8Bytes(new { text, mrkdwn = false, unfurl_links = false }),
            JsonSerializer.SerializeToUtf8Bytes(new { text }),
        ];
    }

    /// <summary>Slack acts on what is in angle brackets. Others act on @channel, and on Markdown's links.</summary>
    private static string AsText(string text) => text
        .Replace("&", "&amp;").Replace("<", "&lt;").Replace(">", "&gt;")
        .Replace("@", $"@{ZeroWidthSpace}").Replace("](", $"]{ZeroWidthSpace}(");
}
