using System.Diagnostics;
using System.Text.Json;
using System.Text.Json.Serialization;
using Confluent.Kafka;
using Ldof.Formats.Alerts;
using Ldof.Kafka.Tools;

namespace Ldof.Host.Notifying;

/// <summary>
/// Alertmanager's v2 API. It keeps alerts only in memory and only until their end, so open incidents are posted again
/// and again, each time with a later end, and whatever else was posted is repeated for a while.
/// </summary>
/// <param name="clock">Alertmanager's. It ignores an end that is earlier than the last and that it sees ahead.</param>
internal sealed class AlertmanagerReceiver(Func<DateTime> clock) : IReceiver
{
    public const string Route = "/api/v2/alerts";

    private const int RemindersInOnePost = 500;

    /// <summary>How long an open incident outlasts a notifier that has stopped.</summary>
    private static readonly TimeSpan Lease = TimeSpan.FromHours(1);

    /// <summary>How long a resolution is repeated, and an alert that belongs to no incident is active.</summary>
    private static readonly TimeSpan Afterlife = TimeSpan.FromMinutes(5);

    private static readonly JsonSerializerOptions Json =
        new() { DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull };

    private readonly Dictionary<(string? Group, string? Incident), Posting> _open = [];
    private readonly Dictionary<Labels, Posting> _passing = [];

    public IReadOnlyList<byte[]> BodiesFor(AlertRecord message) => [Body(PostingsFor(message))];

    public void Remember(AlertRecord message)
    {
        var small = message with { Json = [], Alert = message.Alert with { Event = null, History = [] } };

        // Backwards, as an incident's earlier severity must go before its new one comes.
        foreach (var posting in Enumerable.Reverse(PostingsFor(small)))
        {
            var labels = posting.Labels;
            _open.Remove((labels.Group, labels.Incident));
            _passing.Remove(labels);
            if (posting.Life is null)
            {
                _open[(labels.Group, labels.Incident)] = posting;
            }
            else if (message.IsNew)
            {
                _passing[labels] = posting;
            }
        }
    }

    public void Forget(TopicPartition partition)
    {
        Remove(_open, posting => posting.Latest.Position.TopicPartition == partition);
        Remove(_passing, posting => posting.Latest.Position.TopicPartition == partition);
    }

    public IEnumerable<byte[]> Reminders()
    {
        Remove(_passing, posting => posting.Age > Afterlife);
        return _open.Values.Concat(_passing.Values).Chunk(RemindersInOnePost).Select(Body);
    }

    private static void Remove<TKey>(Dictionary<TKey, Posting> postings, Func<Posting, bool> isGone)
        where TKey : notnull
    {
        foreach (var (key, _) in postings.Where(each => isGone(each.Value)))
        {
            postings.Remove(key);
        }
    }

    private static Dictionary<string, string> Present(params (string Name, string? Value)[] pairs) =>
        pairs.Where(pair => !string.IsNullOrEmpty(pair.Value)).ToDictionary(pair => pair.Name, pair => pair.Value!);

    private Posting[] PostingsFor(AlertRecord message)
    {
        var alert = message.Alert;
        var labels = new Labels(alert.Group, alert.Detector, alert.Key, alert.Incident, message.Severity);

        // It may have been opened before an upgrade, by a worker that named no group.
        var before = _open.GetValueOrDefault((alert.Group, alert.Incident))
            ?? _open.GetValueOrDefault((null, alert.Incident));
        var since = before?.Since ?? alert.Time;
        if (message.IsResolution)
        {
            return [new(before?.Labels ?? labels, message, since, TimeSpan.Zero)];
        }

        // An alert is known by its labels, so a change in them ends one and starts another.
        var now = new Posting(labels, message, since, alert.Incident is null ? Afterlife : null);
        return before is null || before.Labels == labels
            ? [now]
            : [now, new(before.Labels, before.Latest, since, TimeSpan.Zero)];
    }

    private byte[] Body(IEnumerable<Posting> postings) =>
        JsonSerializer.SerializeToUtf8Bytes(postings.Select(ToAlert), Json);

    private object ToAlert(Posting posting)
    {
        var (alert, now) = (posting.Latest.Alert, clock());
        var postedAt = now - posting.Age;
        return new
        {
            labels = posting.Labels.ToDictionary(),
            annotations = Present(
                ("summary", AlertSentence.Of(alert)), ("id", alert.Id),
                ("reason", AlertJson.Word(alert.Reason)), ("outcome", AlertJson.Word(alert.Outcome))),

            // An event's clock may be ahead, and a start after the end is refused.
            startsAt = posting.Since < postedAt ? posting.Since : postedAt,
            endsAt = postedAt + posting.Life ?? now + Lease,
            generatorURL = Uri.TryCreate(alert.Url, UriKind.Absolute, out var url) && url.Scheme is "http" or "https"
                ? url.AbsoluteUri
                : null,
        };
    }

    /// <param name="Life">From when it was first posted; null while its incident is open.</param>
    private sealed record Posting(Labels Labels, AlertRecord Latest, DateTime? Since, TimeSpan? Life)
    {
        private readonly long _madeAt = Stopwatch.GetTimestamp();

        public TimeSpan Age => Stopwatch.GetElapsedTime(_madeAt);
    }

    private sealed record Labels(string? Group, string? Detector, string? Key, string? Incident, string Severity)
    {
        /// <summary>
        /// Stock inhibit rules let a critical alert mute the warnings of the same name and instance, service or
        /// namespace, and a missing label counts as the same. Stock routes also group by the last two, so those differ
        /// only by severity, and a storm stays one notification.
        /// </summary>
        public Dictionary<string, string> ToDictionary() => Present(
            ("alertname", "LdofStream"), ("group", Group), ("detector", Detector), ("key", Key),
            ("severity", Severity), ("incident", Incident),
            ("instance", string.Join('/', new[] { Group, Detector, Key ?? Incident }.OfType<string>())),
            ("service", $"ldof-{Severity}"), ("namespace", $"ldof-{Severity}"));
    }
}
