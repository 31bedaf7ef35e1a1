using System.Diagnostics;
using System.Text.Json;
using System.Text.Json.Serialization;
using Confluent.Kafka;
using Ldof.Core;
using Ldof.Formats.Alerts;
using Ldof.Kafka.Tools;
using Ldof.Triage;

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

    /// <summary>By incident. Groups that read one topic may give theirs the same id.</summary>
    private readonly Dictionary<string, List<Posting>> _open = [];

    private readonly Dictionary<Labels, Posting> _passing = [];

    public IReadOnlyList<byte[]> BodiesFor(AlertRecord message) => [Body(PostingsFor(message))];

    public void Remember(AlertRecord message)
    {
        var small = message with { Json = [], Alert = message.Alert with { Event = null, History = [] } };
        foreach (var posting in PostingsFor(small))
        {
            var (labels, incident) = (posting.Labels, posting.Labels.Incident ?? "");
            _passing.Remove(labels);
            _open.Remove(incident, out var open);
            open?.RemoveAll(each => each.Labels == labels);
            if (posting.Life is null)
            {
                (open ??= []).Add(posting);
            }
            else if (message.IsNew)
            {
                _passing[labels] = posting;
            }

            if (open?.Count > 0)
            {
                _open[incident] = open;
            }
        }
    }

    public void Forget(TopicPartition partition)
    {
        bool IsOfIt(Posting posting) => posting.Latest.Position.TopicPartition == partition;
        _open.RemoveWhere(open => open.RemoveAll(IsOfIt) > 0 && open.Count == 0);
        _passing.RemoveWhere(IsOfIt);
    }

    public IEnumerable<byte[]> Reminders()
    {
        _passing.RemoveWhere(posting => posting.Age > Afterlife);
        return _open.Values.SelectMany(open => open).Concat(_passing.Values).Chunk(RemindersInOnePost).Select(Body);
    }

    private static string? LeadOf(Alert alert) => alert.Features is [var lead, ..] ? lead.Name : null;

    private static Dictionary<string, string> Present(params (string Name, string? Value)[] pairs) =>
        pairs.Where(pair => !string.IsNullOrEmpty(pair.Value)).ToDictionary(pair => pair.Name, pair => pair.Value!);

    private Posting[] PostingsFor(AlertRecord message)
    {
        var alert = message.Alert;

        // Older workers name no group, so their incidents with one id differ only by what they are about.
        var namesakes = _open.GetValueOrDefault(alert.Incident ?? "") ?? [];
        var before = namesakes.Find(open => alert.Group is not null && open.Labels.Group == alert.Group)
            ?? namesakes.Find(open => open.Labels.Group is null && LeadOf(open.Latest.Alert) == LeadOf(alert))
            ?? namesakes.Find(open => open.Labels.Group is null && alert.Id != alert.Incident);
        var feature = before is null && alert.Group is null && namesakes.Count > 0
            ? LeadOf(alert)
            : before?.Labels.Feature;

        // Each new value is told once, so it must not take the place of its key's last.
        var incident = alert.Incident ?? (alert.Reason == AlertReason.New ? alert.Id : null);
        var labels = new Labels(alert.Group, alert.Detector, alert.Key, incident, feature, message.Severity);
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

    private sealed record Labels(
        string? Group, string? Detector, string? Key, string? Incident, string? Feature, string Severity)
    {
        /// <summary>
        /// Stock inhibit rules let a critical alert mute the warnings of the same name and instance, service or
        /// namespace, and a missing label counts as the same. Stock routes also group by the last two, so those differ
        /// only by severity, and a storm stays one notification.
        /// </summary>
        public Dictionary<string, string> ToDictionary() => Present(
            ("alertname", "LdofStream"), ("group", Group), ("detector", Detector), ("key", Key),
            ("severity", Severity), ("incident", Incident), ("feature", Feature),
            ("instance", string.Join('/', new[] { Group, Detector, Key ?? Incident, Feature }.OfType<string>())),
            ("service", $"ldof-{Severity}"), ("namespace", $"ldof-{Severity}"));
    }
}
