using Ldof.Core.Monitoring.Deciding;
using Ldof.Core.Options;
using Ldof.Core.Streaming.Preparing;
using Ldof.Core.Streaming.State;

namespace Ldof.Core.Streaming.Deciding;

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
        DetectorDefinition detector, DetectorPartition partition, AlertBuilder alerts, OwnedState state)
    {
        _isOn = detector.Options.Incidents;
        _hasSummaries = detector.Options.HasSummaries;
        _messages = new IncidentMessages(detector, partition, alerts);
        _counters = partition.Counters;

        // The monitor follows incidents even if it does not send them, or it would take a recovery for a change.
        _trackers = _isOn || detector.IsMonitor ? state.Take(Sections.Incident) : null;
        _open = _isOn ? _trackers!.All.Count(tracker => tracker.IsOpen && tracker.Id.Length > 0) : 0;
    }

    /// <summary>Whether it must see every point, by <see cref="Pass"/> if it has no alarm.</summary>
    public bool FollowsKeys => _trackers is not null;

    public IncidentTracker? Of(in Point point) => _trackers?[point.Key];

    /// <summary>False for an alarm that adds nothing to its key's incident.</summary>
    public bool IsNews(in Point point, Alarm? alarm) =>
        !_isOn || Of(point) is { Id.Length: 0 } || Of(point)!.IsNews(alarm!);

    /// <summary>Takes an alarm that is sent, and gives its alert the fields of an incident.</summary>
    public Alert NoteSent(Alert alert, in Point point, Alarm? alarm, double[]? usual)
    {
        if (!_hasSummaries)
        {
            return alert;
        }

        var tracker = Of(point);
        tracker?.Note(alarm!, isSent: true, point.Origin.Time, usual);
        if (!_isOn)
        {
            return _messages.Firing(alert, point.Key, alarm!, alarm!.Score);
        }

        if (tracker!.Id.Length == 0)
        {
            tracker.Id = alert.Id;
            _open++;
        }

        return _messages.Firing(alert, point.Key, alarm!, tracker.Worst) with { Incident = tracker.Id };
    }

    public void Pass(Points points, in Point point, double[]? usual, List<Finding> findings)
    {
        if (_trackers?.Find(point.Key) is { IsOpen: true } tracker
            && tracker.Pass(points.ValuesOf(point), point.Origin.Time, usual) is { } resolution
            && Close(tracker, points.Context) is { } incident)
        {
            var alert = _messages.Resolved(point.Key, point.Origin, resolution, incident);
            findings.Add(new Finding(alert, point.Origin, Evidence: null) { Trigger = point.Trigger });
        }
    }

    /// <summary>Adds the messages that come from no point of their key.</summary>
    public void Finish(Points points, List<Finding> findings)
    {
        foreach (var change in points.Silences)
        {
            points.Context.Counters.Add(change.Outcome is null ? Counted.Silences : Counted.Resolved);
            var trigger = change.Origin.Position;
            findings.Add(new Finding(_messages.Silence(change), change.Origin, Evidence: null) { Trigger = trigger });
        }

        foreach (var (key, cause) in points.Forgotten)
        {
            if (_trackers?.Find(key) is { } tracker && tracker.Forget() is { } resolution
                && Close(tracker, points.Context) is { } incident)
            {
                var origin = new EventOrigin(cause.Position, cause.Time);
                var alert = _messages.Resolved(key, origin, resolution, incident);
                findings.Add(new Finding(alert, origin, Evidence: null) { Trigger = cause.Position });
            }
        }

        var open = points.Context.IsLast ? 0 : _open;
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
