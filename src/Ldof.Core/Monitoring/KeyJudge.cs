using Ldof.Core.Batches;
using Ldof.Core.Incidents;
using Ldof.Core.Methods;
using Ldof.Core.Options;
using Ldof.Core.State;
using static Ldof.Core.Monitoring.MonitorConstants;

namespace Ldof.Core.Monitoring;

/// <summary>
/// Joins what the scorer found in each of one key's events into one score, and raises an alarm if that is high enough.
/// It must see every event of the key, in order.
/// </summary>
internal sealed class KeyJudge(int features, DepartureRules rules) : ISavedState
{
    private readonly JointScore _joint = new(features);

    /// <summary>What a rule set aside is followed all the same, as the way back from it is no departure.</summary>
    private readonly SortedList<int, IncidentTracker> _setAside = [];

    private long _remoteEvents;

    public static KeySection<KeyJudge> Section { get; } =
        new(tag: 21, version: 1, (detector, features) => new(features, detector.Rules));

    /// <summary>True while there is something to follow.</summary>
    public bool Follow(in Reading next)
    {
        _remoteEvents = next.Candidate is null ? 0 : _remoteEvents;
        for (var i = _setAside.Count - 1; i >= 0; i--)
        {
            if (_setAside.GetValueAtIndex(i).Pass(next.Values.Span, next.Point.Origin.Time, next.Usual) is not null)
            {
                _setAside.RemoveAt(i);
            }
        }

        return _remoteEvents > 0 || _setAside.Count > 0;
    }

    public void Save(StateWriter state, bool whole)
    {
        state.Write(_remoteEvents);
        _joint.Save(state);
        state.Write(_setAside.Count);
        foreach (var (feature, tracker) in _setAside)
        {
            state.Write(feature);
            tracker.Save(state, whole);
        }
    }

    public void Load(StateReader state, int version)
    {
        _remoteEvents = state.ReadNumber();
        _joint.Load(state);
        _setAside.Clear();
        for (var left = state.ReadNumber(features); left > 0; left--)
        {
            var tracker = new IncidentTracker(features, MonitorMethod.AllChecks);
            _setAside[(int)state.ReadNumber(features - 1)] = tracker;
            tracker.Load(state, version);
        }
    }

    public Counted? Judge(in Reading next, MonitorCandidate candidate, double threshold, IncidentTracker incident)
    {
        var found = candidate.Found;
        _remoteEvents = found.Combination is { IsRemote: true } ? _remoteEvents + 1 : 0;
        var isSetAside = false;
        List<Departure> counted = [];
        foreach (var departure in found.Departures ?? [])
        {
            if (!departure.CountsUnder(rules, next.Point.Key.Layout))
            {
                isSetAside |= SetAside(departure, next, threshold);
            }
            else if (!IsWayBack(departure, next.Usual, incident))
            {
                counted.Add(departure);
            }
        }

        var score = _joint.Next(counted, next.Point.Number);
        counted = [.. counted.OrderByDescending(departure => departure.Score)];
        if (found.Combination?.Lead is { } lead && lead.CountsUnder(rules, next.Point.Key.Layout)
            && !IsWayBack(lead, next.Usual, incident))
        {
            // A key that stays far from all that it has been needs less from its features.
            score += _remoteEvents >= CombinationEvents ? Pruned : 0;
            if (lead.Score > score && lead.Score >= Pruned)
            {
                score = lead.Score;
                counted.Insert(0, lead);
            }
        }

        var alarms = score >= threshold && counted.Count > 0;
        candidate.Score = score;
        candidate.Alarm = alarms ? new Alarm(score, [.. counted]) : null;
        return alarms ? null : isSetAside ? Counted.SetAside : Counted.UnderThreshold;
    }

    private bool IsWayBack(in Departure departure, double[]? usual, IncidentTracker incident) =>
        incident.Explains(departure, usual)
        || _setAside.GetValueOrDefault(departure.Feature)?.Explains(departure, usual) == true;

    /// <summary>False for a departure that is too weak to matter.</summary>
    private bool SetAside(in Departure departure, in Reading next, double threshold)
    {
        var matters = departure.Score >= threshold;
        if (matters && !_setAside.ContainsKey(departure.Feature))
        {
            var tracker = new IncidentTracker(features, MonitorMethod.AllChecks);
            tracker.Note(new Alarm(departure.Score, [departure]), isSent: true, next.Point.Origin.Time, next.Usual);
            _setAside[departure.Feature] = tracker;
        }

        return matters;
    }
}
