using Ldof.Core.Preparing;
using Ldof.Core.State;

namespace Ldof.Core.Incidents;

/// <summary>An open incident: what it is about, and what has been told of it.</summary>
internal sealed class Incident
{
    /// <summary>An alarm must score so many times the worst that was sent to be news.</summary>
    private const double NewsFactor = 2;

    /// <summary>Features that join within so many events of a message are part of that message.</summary>
    private const int SettlingEvents = 5;

    private readonly EventClock _clock = new(tolerance: 10 * TimeSpan.TicksPerMinute, patience: Spell.CalmEvents);
    private readonly SortedSet<long> _involved = [];
    private long _lastAlarm;
    private long _lastMessage;

    public Spell Spell { get; private init; } = new();

    /// <summary>One for each feature and direction that a message has named, the opening one first.</summary>
    public List<Excursion> Excursions { get; } = [];

    /// <summary>The highest score that has been sent.</summary>
    public double Worst { get; private set; }

    public Headlines Told { get; private set; }

    /// <summary>For how long it has gone on, up to its last event or up to the calm at its end.</summary>
    public CountOrDuration Lasted(bool untilCalm) =>
        (untilCalm ? Spell.LastAway : _clock.Now) - Spell.Start is > 0 and var ticks
            ? CountOrDuration.Time(TimeSpan.FromTicks(ticks))
            : CountOrDuration.Events(Math.Max(1, untilCalm ? Spell.EventsAway : Spell.Events));

    public static Incident Load(StateReader state, int version, int features, IReadOnlyList<Check> checks)
    {
        var incident = version == 1 ? LoadVersion1(state) : LoadVersion2(state);
        incident.Worst = state.ReadFinite();
        incident._clock.Load(state, version: 1);
        for (var left = state.ReadNumber(3 * features); left > 0; left--)
        {
            incident._involved.Add(state.ReadNumber((3 * features) - 1));
        }

        for (var left = state.ReadNumber(3 * features); left > 0; left--)
        {
            incident.Excursions.Add(Excursion.Load(state, version, features, checks));
        }

        StateReader.Require(incident.Excursions.Count > 0, "an incident is about no feature");
        return incident;
    }

    /// <summary>Takes each event, and gives the first feature that is still away.</summary>
    public Excursion? Advance(in KeyEvent next)
    {
        if (next.Time is { } ticks)
        {
            _clock.Advance(ticks);
        }

        Excursion? away = null;
        foreach (var excursion in Excursions)
        {
            away = excursion.Follow(next) ? away ?? excursion : away;
        }

        Spell.Advance(_clock.Now, _clock.Confirmed, away is not null);
        if (Spell.Events - _lastAlarm == Spell.CalmEvents)
        {
            // Features that only flared up beside the named ones may have trouble of their own later.
            _involved.IntersectWith(Excursions.Select(excursion => Side(excursion.Start)));
        }

        return away;
    }

    public bool IsNews(Alarm alarm)
    {
        var lead = alarm.Lead;
        var isWorse = alarm.Score >= NewsFactor * Worst;
        if (Named(lead) is { } named)
        {
            // A score also grows while a mean fills up or a value stays stuck, which tells nothing new.
            var isFarther = named.DistanceOf(lead.Value) > Math.Sqrt(NewsFactor) * named.ReportedDistance;
            var isAgain = lead.Check.Reason == AlertReason.Change && Spell.Events - _lastAlarm >= Spell.CalmEvents
                && lead.Size >= named.Start.Size / NewsFactor;
            return (isWorse && isFarther && lead.Check.HasDirection) || isAgain;
        }

        var isNamed = Excursions.Exists(excursion => excursion.Start.Feature == lead.Feature);
        if (isNamed && !lead.Check.HasDirection)
        {
            return false;
        }

        var isSettling = !isNamed && Spell.Events - _lastMessage < SettlingEvents;
        return isWorse || (!isSettling && !_involved.Contains(Side(lead)));
    }

    /// <summary>Takes an event with an alarm, in place of <see cref="Advance"/>.</summary>
    /// <param name="isTold">Whether it is sent, or would be if the incident had been announced.</param>
    public void Note(Alarm alarm, bool isTold, in KeyEvent next)
    {
        if (isTold && Named(alarm.Lead) is null)
        {
            var past = Excursions.Count < Trace.MostFeatures ? alarm.Lead.Past : null;
            Excursions.Add(new Excursion(alarm.Lead with { Past = past }));
        }

        Spell.Alarm();
        Advance(next);
        _lastAlarm = Spell.Events;
        _involved.UnionWith(alarm.Departures.Select(Side));
        if (isTold)
        {
            var named = Named(alarm.Lead)!;
            named.ReportedDistance = Math.Max(named.ReportedDistance, named.DistanceOf(alarm.Lead.Value));
            _lastMessage = Spell.Events;
            Worst = Math.Max(Worst, alarm.Score);
            Told |= alarm.Headlines;
        }
    }

    public void Save(StateWriter state)
    {
        state.Write(_lastAlarm);
        state.Write(_lastMessage);
        state.Write((long)Told);
        Spell.Save(state);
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

    private static Incident LoadVersion1(StateReader state)
    {
        var events = state.ReadNumber();
        return new Incident
        {
            _lastAlarm = state.ReadNumber(),
            _lastMessage = state.ReadNumber(),
            Spell = Spell.Resume(events, state.ReadTicks(), state.ReadNumber(Spell.CalmEvents - 1), state.ReadTicks()),
        };
    }

    private static Incident LoadVersion2(StateReader state)
    {
        var incident = new Incident
        {
            _lastAlarm = state.ReadNumber(),
            _lastMessage = state.ReadNumber(),
            Told = (Headlines)state.ReadNumber((long)Headlines.All),
        };
        incident.Spell.Load(state);
        return incident;
    }

    /// <summary>A feature and a direction, as one number.</summary>
    private static long Side(Departure departure) => (3L * departure.Feature) + departure.Sign + 1;

    private Excursion? Named(Departure lead) => Excursions.Find(excursion => Side(excursion.Start) == Side(lead));
}
