using System.Text.Json;
using Confluent.Kafka;
using Ldof.Formats.Alerts;
using Ldof.Kafka.Tools;

namespace Ldof.Host.Notifying;

/// <summary>
/// Alertmanager's v2 API. It keeps alerts only in memory and only until their end, so open incidents are posted again
/// and again, each time with a later end.
/// </summary>
internal sealed class AlertmanagerReceiver(TimeProvider time) : IReceiver
{
    public const string Route = "/api/v2/alerts";

    private const int RemindersInOnePost = 500;

    /// <summary>How long an open incident outlasts a notifier that has stopped.</summary>
    private static readonly TimeSpan Lease = TimeSpan.FromHours(1);

    /// <summary>For an alert that belongs to no incident, and so is never resolved.</summary>
    private static readonly TimeSpan SingleAlertLife = TimeSpan.FromMinutes(5);

    private readonly Dictionary<string, OpenIncident> _open = [];

    public byte[] BodyFor(AlertRecord message)
    {
        if (message.Alert.Incident is not { } incident)
        {
            var life = message.IsResolution ? TimeSpan.Zero : SingleAlertLife;
            return Body([ToAlert(new OpenIncident(message, message.Alert.Time), life)]);
        }

        var before = _open.GetValueOrDefault(incident);
        var now = new OpenIncident(message, before?.Since ?? message.Alert.Time);
        if (message.IsResolution)
        {
            return Body([ToAlert(now with { Severity = before?.Severity ?? now.Severity }, TimeSpan.Zero)]);
        }

        // An alert is known by its labels, so a change of severity ends one and starts another.
        return before is null || before.Severity == now.Severity
            ? Body([ToAlert(now, Lease)])
            : Body([ToAlert(now, Lease), ToAlert(before, TimeSpan.Zero)]);
    }

    public void Remember(AlertRecord message)
    {
        if (message.Alert.Incident is not { } incident)
        {
            return;
        }

        _open.Remove(incident, out var before);
        if (!message.IsResolution)
        {
            var small = message with { Json = [], Alert = message.Alert with { Event = null } };
            _open[incident] = new OpenIncident(small, before?.Since ?? message.Alert.Time);
        }
    }

    public void Forget(TopicPartition partition)
    {
        foreach (var (incident, _) in _open.Where(each => each.Value.Latest.Position.TopicPartition == partition))
        {
            _open.Remove(incident);
        }
    }

    public IEnumerable<byte[]> Reminders() =>
        _open.Values.Chunk(RemindersInOnePost).Select(chunk => Body(chunk.Select(open => ToAlert(open, Lease))));

    private static byte[] Body(IEnumerable<object> alerts) => JsonSerializer.SerializeToUtf8Bytes(alerts);

    private static Dictionary<string, string> Present(params (string Name, string? Value)[] pairs) =>
        pairs.Where(pair => !string.IsNullOrEmpty(pair.Value)).ToDictionary(pair => pair.Name, pair => pair.Value!);

    private object ToAlert(OpenIncident open, TimeSpan life)
    {
        var alert = open.Latest.Alert;
        var now = time.GetUtcNow().UtcDateTime;
        return new
        {
            labels = Present(
                ("alertname", "LdofStream"), ("detector", alert.Detector), ("key", alert.Key),
                ("severity", open.Severity), ("incident", alert.Incident)),
            annotations = Present(
                ("summary", AlertSentence.Of(alert)), ("id", alert.Id),
                ("reason", AlertJson.Word(alert.Reason)), ("outcome", AlertJson.Word(alert.Outcome))),

            // An event's clock may be ahead of ours, and a start after the end is refused.
            startsAt = open.Since < now ? open.Since : now,
            endsAt = now + life,
        };
    }

    private sealed record OpenIncident(AlertRecord Latest, DateTime? Since)
    {
        public string Severity { get; init; } = Latest.Severity;
    }
}
