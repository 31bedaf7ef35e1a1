using Ldof.Core.Batches;
using Ldof.Core.State;

namespace Ldof.Core.Preparing;

/// <summary>
/// One key's event time. A timestamp moves <see cref="Now"/> forward at once, since a real gap looks just like a wrong
/// clock, but counts as <see cref="Confirmed"/> only when the next one agrees. Only confirmed time discards events.
/// </summary>
/// <param name="tolerance">Ticks by which a timestamp may be off before it is taken as a jump.</param>
/// <param name="patience">How many events in a row must be far behind before the clock follows them back.</param>
internal sealed class EventClock(long tolerance, int patience) : ISavedState
{
    private long _behind;

    public static KeySection<EventClock> Section { get; } =
        new(tag: 3, version: 1, (detector, _) => new(detector.TimeScale ?? 0, 2 * detector.Options.K));

    public long Now { get; private set; }

    public long Confirmed { get; private set; }

    public ClockReading Advance(long time)
    {
        var before = Now;
        _behind = Confirmed - time > tolerance ? _behind + 1 : 0;
        if (time >= Now)
        {
            Confirmed = Now;
            Now = time;
        }
        else if (time >= Confirmed)
        {
            Now = time;
        }
        else if (_behind >= patience)
        {
            Confirmed = time;
            Now = time;
            _behind = 0;
        }
        else if (Now - Confirmed > tolerance)
        {
            // A late event cannot set the clock, but it is evidence that the jump before it was wrong.
            Now = Confirmed;
        }

        return new ClockReading(before, Now, Confirmed);
    }

    public void Save(StateWriter state, bool whole)
    {
        state.Write(Now);
        state.Write(Confirmed);
        state.Write(_behind);
    }

    public void Load(StateReader state, int version)
    {
        Now = state.ReadTicks();
        Confirmed = state.ReadNumber(Now);
        _behind = state.ReadNumber();
    }
}
