using System.Runtime.CompilerServices;
using Ldof.Core.Monitoring.Scoring;
using Ldof.Core.Numerics;
using Ldof.Core.Streaming.State;
using static Ldof.Core.Monitoring.MonitorConstants;

namespace Ldof.Core.Monitoring.Deciding;

/// <param name="Alarm">Set if the score passes the threshold.</param>
/// <param name="IsSetAside">Whether a rule set a departure aside that might have passed it.</param>
internal readonly record struct Verdict(double Score, Alarm? Alarm, bool IsSetAside);

/// <summary>
/// Joins what the scorer found in each of one key's events into one score, and raises an alarm if that is high enough.
/// It must see every event of the key, in order.
/// </summary>
internal sealed class MonitorJudge(int features, DepartureRules rules) : ISavedState
{
    private readonly JointScore _joint = new(features);

    /// <summary>What a rule set aside is followed all the same, as the way back from it is no departure.</summary>
    private readonly SortedList<int, IncidentTracker> _setAside = [];

    private long _remoteEvents;

    [MethodImpl(Hot.Path)]
    public Verdict Next(in KeyEvent next, in MonitorScore found, IncidentTracker incident)
    {
        _remoteEvents = found.Combination is { IsRemote: true } ? _remoteEvents + 1 : 0;
        var verdict = found.IsPruned ? default : Judge(next, found, incident);
        for (var i = _setAside.Count - 1; i >= 0; i--)
        {
            if (_setAside.GetValueAtIndex(i).Pass(next.Values, next.Time, found.Usual) is not null)
            {
                _setAside.RemoveAt(i);
            }
        }

        return verdict;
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
            var tracker = new IncidentTracker(features);
            _setAside[(int)state.ReadNumber(features - 1)] = tracker;
            tracker.Load(state, version);
        }
    }

    private Verdict Judge(in KeyEvent next, in MonitorScore found, IncidentTracker incident)
    {
        var isSetAside = false;
        List<Departure> counted = [];
        foreach (var departure in found.Departures ?? [])
        {
            if (!rules.Counts(departure, next.Layout))
            {
                isSetAside |= SetAside(departure, next, found.Usual);
            }
            else if (!IsWayBack(departure, found.Usual, incident))
            {
                counted.Add(departure);
            }
        }

        var score = _joint.Next(counted, next.Number);
        counted = [.. counted.OrderByDescending(departure => departure.Score)];
        if (found.Combination?.Lead is { } lead && rules.Counts(lead, next.Layout)
            && !IsWayBack(lead, found.Usual, incident))
        {
            // A key that stays far from all that it has been needs less from its features.
            score += _remoteEvents >= CombinationEvents ? Pruned : 0;
            if (lead.Score > score && lead.Score >= Pruned)
            {
                score = lead.Score;
                counted.Insert(0, lead);
            }
        }

        var alarms = score >= next.Threshold && counted.Count > 0;
        return new Verdict(score, alarms ? new Alarm(score, [.. counted]) : null, isSetAside);
    }

    private bool IsWayBack(in Departure departure, double[]? usual, IncidentTracker incident) =>
        incident.Explains(departure, usual)
        || _setAside.GetValueOrDefault(departure.Feature)?.Explains(departure, usual) == true;

    /// <summary>False for a departure that is too weak to matter.</summary>
    private bool SetAside(in Departure departure, in KeyEvent next, double[]? usual)
    {
        var matters = departure.Score >= next.Threshold;
        if (matters && !_setAside.ContainsKey(departure.Feature))
        {
            var tracker = new IncidentTracker(features);
            tracker.Note(new Alarm(departure.Score, [departure]), isSent: true, next.Time, usual);
            _setAside[departure.Feature] = tracker;
        }

        return matters;
    }
}
