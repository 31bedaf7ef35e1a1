using Ldof.Core.State;

namespace Ldof.Core.Preparing;

/// <summary>
/// Tells which of one key's events are well behind its time. Such a run may be old records that are sent again, or the
/// truth after a wrong clock, so it is believed once it outnumbers the events that it contradicts.
/// </summary>
internal sealed class LateWatch : ISavedState
{
    public const long Tolerance = 10 * TimeSpan.TicksPerMinute;

    /// <summary>A longer step may come from a wrong clock.</summary>
    private const long Jump = TimeSpan.TicksPerHour;

    /// <summary>A run of so many is believed, however long the key's past.</summary>
    private const long LongestRun = 10_000;

    private long _last;

    /// <summary>
    /// The latest time that two events in a row have reached, so that one wrong stamp does not move it.
    /// </summary>
    private long _confirmed;

    private long _events;
    private long _jumpedFrom;
    private long _sinceJump;
    private long _run;

    public static KeySection<LateWatch> Section { get; } = new(tag: 26, version: 1, (_, _) => new());

    public bool IsLate(long time)
    {
        if (time >= _confirmed - Tolerance)
        {
            // A sparse key's every step is long, and none of them is a jump.
            var isJump = time - _last > Jump && time - _last > 2 * (_last - _confirmed);
            (_jumpedFrom, _sinceJump) = isJump ? (_last, 0) : (_jumpedFrom, _sinceJump);
            _confirmed = Math.Max(_confirmed, Math.Min(time, _last));
        }
        else if (++_run <= Math.Min(LongestRun, time >= _jumpedFrom - Tolerance ? _sinceJump : _events))
        {
            return true;
        }
        else
        {
            (_confirmed, _jumpedFrom, _sinceJump) = (time, 0, _events);
        }

        (_last, _run) = (time, 0);
        (_events, _sinceJump) = (Math.Min(_events + 1, LongestRun), Math.Min(_sinceJump + 1, LongestRun));
        return false;
    }

    public void Save(StateWriter state, bool whole)
    {
        state.WriteTime(_last);
        state.WriteTime(_confirmed, near: _last);
        state.WriteTime(_jumpedFrom);
        state.Write(_events);
        state.Write(_sinceJump);
        state.Write(_run);
    }

    public void Load(StateReader state, int version)
    {
        _last = state.ReadTime();
        (_confirmed, _jumpedFrom) = (state.ReadTime(near: _last), state.ReadTime());
        (_events, _sinceJump, _run) = (state.ReadNumber(), state.ReadNumber(), state.ReadNumber());
    }
}
