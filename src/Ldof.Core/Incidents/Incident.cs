using Ldof.Core.Preparing;
using Ldof.Core.State;

namespace Ldof.Core.Incidents;

/// <summary>An open incident: what has been sent, how long it has lasted and how long it has been calm.</summary>
internal sealed class Incident
{
    /// <summary>An alarm must score so many times the worst that was sent to be news.</summary>
    private const double NewsFactor = 2;

    private const int SettlingEvents = 5;

    // It is over after so many calm events, or after fewer that span so long.
    private const int CalmEvents = 30;
    private const int FewestCalmEvents = 15;
    private const long CalmTicks = TimeSpan.TicksPerHour;

    private const long NewNormalTicks = TimeSpan.TicksPerDay;
    private const int NewNormalEventsWithoutTime = 1440;

    private readonly EventClock _clock = new(tolerance: 10 * TimeSpan.TicksPerMinute, patience: CalmEvents);
    private readonly SortedSet<long> _involved = [];
    private long _events;
    private long _start;
    private long _lastAlarm;
    private long _lastMessage;
    private long _calmEvents;
    private long _calmSince;

    /// <summary>One for each feature and direction that a message has named, the opening one first.</summary>
    public List<Excursion> Excursions { get; } = [];

    /// <summary>The highest score that has been sent.</summary>
    public double Worst { get; private set; }

    public bool IsCalm =>
        _calmEvents >= CalmEvents || (_calmEvents >= FewestCalmEvents && _clock.Confirmed - _calmSince >= CalmTicks);

    /// <summary>Whether it has lasted long enough to be the new normal.</summary>
    public bool IsOld => _clock.Confirmed > _start
        ? _clock.Confirmed - _start >= NewNormalTicks && _events > CalmEvents
        : _events > NewNormalEventsWithoutTime;

    public static Incident Load(StateReader state, int features, IReadOnlyList<Check> checks)
    {
        var incident = new Incident
        {
            _events = state.ReadNumber(),
            _lastAlarm = state.ReadNumber(),
            _lastMessage = state.ReadNumber(),
            _start = state.ReadTicks(),
            _calmEvents = state.ReadNumber(CalmEvents - 1),
            _calmSince = state.ReadTicks(),
            Worst = state.ReadFinite(),
        };
        incident._clock.Load(state, version: 1);
        for (var left = state.ReadNumber(3 * features); left > 0; left--)
        {
            incident._involved.Add(state.ReadNumber((3 * features) - 1));
        }

        for (var left = state.ReadNumber(3 * features); left > 0; left--)
        {
            incident.Excursions.Add(Excursion.Load(state, features, checks));
        }

        StateReader.Require(incident.Excursions.Count > 0, "an incident is about no feature");
        return incident;
    }

    public void Advance(long? time)
    {
        if (time is { } ticks)
        {
            _clock.Advance(ticks);
        }

        // Following the clock back keeps one wrong timestamp from holding the incident open for ever.
        _start = _start == 0 ? _clock.Now : Math.Min(_start, _clock.Now);
        _events++;
        if (_events - _lastAlarm == CalmEvents)
        {
            // Features that only flared up beside the named ones may have trouble of their own later.
            _involved.IntersectWith(Excursions.Select(excursion => Side(excursion.Start)));
        }
    }

    /// <summary>Features that join just after a message are part of that message.</summary>
    public bool IsNews(Alarm alarm)
    {
        var lead = alarm.Lead;
        var isWorse = alarm.Score >= NewsFactor * Worst;
        if (Named(lead) is { } named)
        {
            // A score also grows while a mean fills up or a value stays stuck, which tells nothing new.
            return isWorse && named.DistanceOf(lead.Value) > Math.Sqrt(NewsFactor) * named.ReportedDistance;
        }

        var isNamed = Excursions.Exists(excursion => excursion.Start.Feature == lead.Feature);
        if (isNamed && lead.Check.Reason == AlertReason.Stuck)
        {
            return false;
        }

        var isSettling = !isNamed && _events - _lastMessage < SettlingEvents;
        return isWorse || (!isSettling && !_involved.Contains(Side(lead)));
    }

    public void Note(Alarm alarm, bool isSent, double[]? usual)
    {
        ResetCalm();
        _lastAlarm = _events;
        _involved.UnionWith(alarm.Departures.Select(Side));
        if (isSent)
        {
            _lastMessage = _events;
            Worst = Math.Max(Worst, alarm.Score);
            if (Named(alarm.Lead) is { } named)
            {
                named.ReportedDistance = Math.Max(named.ReportedDistance, named.DistanceOf(alarm.Lead.Value));
            }
            else
            {
                Excursions.Add(Excursion.From(alarm.Lead, usual));
            }
        }
    }

    public Excursion? FirstAway(ReadOnlySpan<double> values, double[]? usual)
    {
        foreach (var excursion in Excursions)
        {
            if (excursion.IsAway(values, usual))
            {
                return excursion;
            }
        }

        return null;
    }

    /// <summary>An event that is away only takes one back, so a noisy feature recovers once most are normal.</summary>
    public void CountCalm(bool isCalm)
    {
        _calmEvents += isCalm ? 1 : -1;
        if (_calmEvents <= 0)
        {
            ResetCalm();
        }
    }

    public void Save(StateWriter state)
    {
        state.Write(_events);
        state.Write(_lastAlarm);
        state.Write(_lastMessage);
        state.Write(_start);
        state.Write(_calmEvents);
        state.Write(_calmSince);
        state.Write([Worst]);
        _clock.Save(state, whole: true);
        state.Write(_involved.Count);
        foreach (var side in _involved)
        {
            state.Write(side);
        }

        state.Write(Excursions.Count);
        Excursions.ForEach(excursion => excursion.Save(state));
    }

    private Excursion? Named(Departure lead) => Excursions.Find(excursion => Side(excursion.Start) == Side(lead));

    private void ResetCalm()
    {
        _calmEvents = 0;
        _calmSince = _clock.Now;
    }

    /// <summary>A feature and a direction, as one number.</summary>
    private static long Side(Departure departure) => (3L * departure.Feature) + departure.Sign + 1;
}
