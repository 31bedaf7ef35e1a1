using Ldof.Core.Batches;
using Ldof.Core.Incidents;
using Ldof.Core.Methods;
using Ldof.Core.Options;
using Ldof.Core.State;

namespace Ldof.Core.Deciding;

/// <summary>Owns one partition's incidents, and adds the messages that open, update and resolve them.</summary>
internal sealed class PartitionIncidents
{
    private readonly bool _isOn;
    private readonly bool _hasSummaries;
    private readonly IncidentMessages _messages;
    private readonly Counters _counters;
    private readonly PerKey<IncidentTracker>? _trackers;
    private int _open;
    private int _reported;

    public PartitionIncidents(
        DetectorDefinition detector, IMethod method, DetectorPartition partition, AlertBuilder alerts, OwnedState state)
    {
        _isOn = detector.Options.Incidents;
        _hasSummaries = detector.Options.HasSummaries;
        _messages = new IncidentMessages(detector, partition, alerts);
        _counters = partition.Counters;

        _trackers = AreFollowed(detector, method) ? state.Take(IncidentTracker.SectionFor(method.Checks)) : null;
        _open = _isOn ? _trackers!.All.Count(tracker => tracker.IsOpen && tracker.Id.Length > 0) : 0;
    }

    public static bool AreFollowed(DetectorDefinition detector, IMethod method) =>
        detector.Options.Incidents || method.FollowsIncidents;

    public IncidentTracker? Of(in Reading reading) => _trackers?[reading.Point.Key];

    /// <summary>False for an alarm that adds nothing to its key's incident.</summary>
    public bool IsNews(in Reading reading) =>
        !_isOn || Of(reading) is { Id.Length: 0 } || Of(reading)!.IsNews(reading.Candidate!.Alarm!);

    public void NoteHeld(in Reading reading) =>
        Of(reading)?.Note(reading.Candidate!.Alarm!, isSent: false, reading.Point.Origin.Time, reading.Usual);

    /// <summary>Takes an alarm that is sent, and gives its alert the fields of an incident.</summary>
    public Alert NoteSent(Alert alert, in Reading reading)
    {
        if (!_hasSummaries)
        {
            return alert;
        }

        var (point, alarm, tracker) = (reading.Point, reading.Candidate!.Alarm!, Of(reading));
        tracker?.Note(alarm, isSent: true, point.Origin.Time, reading.Usual);
        if (!_isOn)
        {
            return _messages.Firing(alert, point.Key, alarm, alarm.Score);
        }

        if (tracker!.Id.Length == 0)
        {
            tracker.Id = alert.Id;
            _open++;
        }

        return _messages.Firing(alert, point.Key, alarm, tracker.Worst) with { Incident = tracker.Id };
    }

    /// <summary>Takes a reading that is no alarm, and gives the resolution if it ends an incident.</summary>
    public Finding? Pass(in Reading reading, BatchContext batch)
    {
        var (key, origin) = (reading.Point.Key, reading.Point.Origin);
        return Of(reading) is { } tracker
            && tracker.Pass(reading.Values.Span, origin.Time, reading.Usual) is { } resolution
            && Close(tracker, batch) is { } incident
                ? new Finding(_messages.Resolved(key, origin, resolution, incident), origin, Evidence: null)
                : null;
    }

    /// <summary>Adds the messages that come from no point of their key.</summary>
    public void Finish(Survivors batch, List<Finding> findings)
    {
        foreach (var change in batch.End.Silences)
        {
            batch.Context.Counters.Add(change.Outcome is null ? Counted.Silences : Counted.Resolved);
            var trigger = change.Origin.Position;
            findings.Add(new Finding(_messages.Silence(change), change.Origin, Evidence: null) { Trigger = trigger });
        }

        foreach (var (key, cause) in batch.End.Forgotten)
        {
            if (_trackers?.Find(key) is { } tracker && tracker.Forget() is { } resolution
                && Close(tracker, batch.Context) is { } incident)
            {
                var origin = new EventOrigin(cause.Position, cause.Time);
                var alert = _messages.Resolved(key, origin, resolution, incident);
                findings.Add(new Finding(alert, origin, Evidence: null) { Trigger = cause.Position });
            }
        }

        var open = batch.Context.IsLast ? 0 : _open;
        _counters.Add(Counted.OpenIncidents, open - _reported);
        _reported = open;
    }

    /// <summary>The incident's id; null if no alert of it was sent.</summary>
    private string? Close(IncidentTracker tracker, BatchContext batch)
    {
        var id = tracker.Id;
        tracker.Id = "";
        if (!_isOn || id.Length == 0)
        {
            return null;
        }

        _open--;
        batch.Counters.Add(Counted.Resolved);
        return id;
    }
}
