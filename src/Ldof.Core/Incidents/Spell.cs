using Ldof.Core.State;

namespace Ldof.Core.Incidents;

/// <summary>
/// How long some trouble has lasted, and how long it has been calm. Times are 0 for events with none.
/// </summary>
internal sealed class Spell
{
    /// <summary>So many events without a time count as a day.</summary>
    private const int EventsPerDay = 1440;

    /// <summary>It is over after so many calm events, or after fewer that span so long.</summary>
    public const int CalmEvents = 30;

    private const int FewestCalmEvents = 15;
    private const long CalmTicks = TimeSpan.TicksPerHour;

    private long _calmEvents;
    private long _awayEvents;
    private long _confirmed;
    private bool _isAlarmed;

    public long Events { get; private set; }

    public long Start { get; private set; }

    /// <summary>The time of the last event after which it has not been calm.</summary>
    public long LastAway { get; private set; }

    public bool IsCalm =>
        _calmEvents >= CalmEvents || (_calmEvents >= FewestCalmEvents && _confirmed - LastAway >= CalmTicks);

    /// <summary>The calm events at its end, less those that were away among them.</summary>
    public long Calm => _calmEvents;

    /// <summary>Its events up to the calm at its end.</summary>
    public long EventsAway => Events - _calmEvents;

    /// <summary>Whether its calm is more than the odd event of a noisy feature.</summary>
    public bool IsBroken => 4 * _calmEvents > EventsAway;

    public bool WasMostlyAway => 2 * _awayEvents > EventsAway;

    /// <summary>One of an earlier format, which did not count the events that were away.</summary>
    public static Spell Resume(long events, long start, long calmEvents, long lastAway) => new()
    {
        Events = events,
        Start = start,
        _calmEvents = calmEvents,
        _awayEvents = events,
        LastAway = lastAway,
    };

    public Spell Copy() => (Spell)MemberwiseClone();

    /// <summary>After one day, trouble is the new normal.</summary>
    public bool HasLasted(int days) => _confirmed > Start
        ? _confirmed - Start >= days * TimeSpan.TicksPerDay && Events > days * CalmEvents
        : Events > days * EventsPerDay;

    /// <summary>Says that the next event is an alarm, after which the calm starts afresh.</summary>
    public void Alarm() => _isAlarmed = true;

    /// <summary>An event that is away only takes one back, so a noisy feature recovers once most are normal.</summary>
    /// <returns>Whether the event is away, or an alarm.</returns>
    public bool Advance(long now, long confirmed, bool isAway)
    {
        // Following the clock back keeps one wrong timestamp from holding it open for ever.
        Start = Start == 0 ? now : Math.Min(Start, now);
        _confirmed = confirmed;
        Events++;
        isAway |= _isAlarmed;
        _awayEvents += isAway ? 1 : 0;
        _calmEvents = _isAlarmed ? 0 : Math.Max(0, _calmEvents + (isAway ? -1 : 1));
        LastAway = _calmEvents == 0 ? now : LastAway;
        _isAlarmed = false;
        return isAway;
    }

    public void Save(StateWriter state)
    {
        foreach (var number in (ReadOnlySpan<long>)[Events, _awayEvents, _calmEvents, Start, LastAway])
        {
            state.Write(number);
        }
    }

    public void Load(StateReader state)
    {
        (Events, _awayEvents, _calmEvents) = (state.ReadNumber(), state.ReadNumber(), state.ReadNumber(CalmEvents));
        (Start, LastAway) = (state.ReadTicks(), state.ReadTicks());
    }
}
