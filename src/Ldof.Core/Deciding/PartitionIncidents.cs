using Ldof.Core.Batches;
using Ldof.Core.Incidents;
using Ldof.Core.Keys;
using Ldof.Core.Methods;
using Ldof.Core.Options;
using Ldof.Core.State;

namespace Ldof.Core.Deciding;

/// <summary>Owns one partition's incidents, and makes the messages that open, update and resolve them.</summary>
internal sealed class PartitionIncidents
{
    private readonly DetectorDefinition _detector;
    private readonly IncidentMessages _messages;
    private readonly Counters _counters;
    private readonly PerKey<IncidentTracker>? _trackers;
    private int _open;
    private int _reported;

    public PartitionIncidents(
        DetectorDefinition detector, IMethod method, DetectorPartition partition, AlertBuilder alerts, OwnedState state)
    {
        _detector = detector;
        _messages = new IncidentMessages(detector, partition, alerts);
        _counters = partition.Counters;
        _trackers = detector.Options.Incidents ? state.Take(IncidentTracker.SectionFor(method.Checks)) : null;
        _open = _trackers?.All.Count(tracker => tracker.IsAnnounced) ?? 0;
    }

    /// <summary>Raised for each incident that was announced, when it ends.</summary>
    public event Action<KeyHandle>? Resolved;

    /// <summary>Null without <c>--incidents</c>.</summary>
    public IncidentTracker? Of(in Reading reading) => _trackers?[reading.Point.Key];

    /// <summary>Goes on with the incidents that were announced. The others wait to be, as under a delay.</summary>
    public List<Finding> TakeOver(Handover handover)
    {
        foreach (var tracker in _trackers?.All.Where(each => each.IsAnnounced && !handover.Claim(each.Id)) ?? [])
        {
            tracker.Id = "";
            _open--;
        }

        List<Finding> due = [.. handover.Unclaimed.Select(end => new Finding(end, default, null))];
        _counters.Add(Counted.Resolved, due.Count);
        return due;
    }

    /// <summary>Before a partition's first batch, what was open in its saved state; and else nothing.</summary>
    public List<Alert> Restored(BatchEnd end) => end.Opening is var (keys, silences)
        ?
        [
            .. from key in keys
               let tracker = _trackers?.Find(key)
               where tracker is { IsAnnounced: true }
               select _messages.Restored(key, tracker.Id, tracker.Open!),
            .. silences.Select(silence => _messages.Silence(silence)),
        ]
        : [];

    /// <summary>Takes an alarm that is sent, and gives its alert the fields of an incident.</summary>
    public Alert Send(Alert alert, Alarm? alarm, in Reading reading)
    {
        if (Of(reading) is not { } tracker)
        {
            return _detector.Options.HasSummaries
                ? _messages.Firing(alert, reading.Point.Key, alarm!, alarm!.Score)
                : alert;
        }

        tracker.Note(alarm!, isTold: true, reading.Event);
        return Announce(alert, alarm!, reading);
    }

    /// <summary>The same for an event that the incident has already seen.</summary>
    public Alert Announce(Alert alert, Alarm alarm, in Reading reading)
    {
        var tracker = Of(reading)!;
        var incident = tracker.Open!;
        if (!tracker.IsAnnounced)
        {
            tracker.Id = alert.Id;
            _open++;
            alert = incident.Spell is { Events: > 1, Start: > 0 and var start }
                ? alert with { Since = new DateTime(start, DateTimeKind.Utc) }
                : alert;
        }

        return _messages.Firing(alert, reading.Point.Key, alarm, incident.Worst) with
        {
            Incident = tracker.Id,
            History = _messages.HistoryOf(reading.Point.Key, incident.Excursions, alarm.Lead.Feature),
        };
    }

    /// <summary>Null for an incident that was never announced.</summary>
    public Finding? Resolve(KeyHandle key, in EventOrigin origin, Resolution? resolution)
    {
        if (resolution is not { Id.Length: > 0 })
        {
            return null;
        }

        _open--;
        Resolved?.Invoke(key);
        var alert = _messages.Resolved(key, origin, resolution);
        return new Finding(alert, origin, Evidence: null) { Trigger = origin.Position };
    }

    /// <param name="cause">The record of another key that shows it to be gone.</param>
    public Finding? Forget(KeyHandle key, in EventOrigin cause, bool hasStopped) =>
        _trackers?.Find(key)?.Forget() is { } end
            ? Resolve(key, new EventOrigin(cause.Position, cause.Time), end with { HasStopped = hasStopped })
            : null;

    /// <summary>The messages that come from no point of their key.</summary>
    public List<Finding?> Finish(Survivors batch)
    {
        List<Finding?> findings = [];
        foreach (var change in batch.End.Silences)
        {
            batch.Context.Counters.Add(change.Outcome is null ? Counted.Silences : Counted.Resolved);
            var trigger = change.Origin.Position;
            findings.Add(new Finding(_messages.Silence(change), change.Origin, Evidence: null) { Trigger = trigger });
        }

        findings.AddRange(batch.End.NewValues.Select(each =>
            new Finding(_messages.New(each), each.Origin, Evidence: null) { Trigger = each.Origin.Position }));
        findings.AddRange(batch.End.Forgotten.Select(each => Forget(each.Key, each.Cause, hasStopped: false)));
        var open = batch.Context.IsLast ? 0 : _open;
        _counters.Add(Counted.OpenIncidents, open - _reported);
        _reported = open;
        return findings;
    }
}
