using Ldof.Core.State;

namespace Ldof.Core.Preparing.Idleness;

/// <summary>When a key was last heard from, and how often it usually is. Times are its partition's.</summary>
internal sealed class KeyActivity : ISavedState
{
    /// <summary>The usual step is a mean over about so many.</summary>
    private const int Steps = 16;

    /// <summary>A key has stopped after so many of its usual steps, and no sooner than this.</summary>
    private const int StepsToStop = 30;

    private const long ShortestStop = TimeSpan.TicksPerHour;

    /// <summary>For a key of an earlier release, whose step is not known yet.</summary>
    private const long UnknownStop = 2 * TimeSpan.TicksPerDay;

    private const long LongestStep = 366 * TimeSpan.TicksPerDay;

    private long _steps;
    private long _step;

    public static KeySection<KeyActivity> Section { get; } = new(tag: 25, version: 1, (_, _) => new());

    /// <summary>Of its last record.</summary>
    public long HeardAt { get; set; }

    /// <summary>Of its last point, which under <c>--every</c> may be an empty one; 0 once it has stopped.</summary>
    public long PointAt { get; set; }

    /// <summary>How many points it had, plus 1, when a record last came too late for its interval.</summary>
    public long LateIn { get; set; }

    /// <summary>The time for which it is in the queue; 0 if it is not.</summary>
    public long QueuedFor { get; set; }

    public long StopsAt => PointAt == 0
        ? long.MaxValue
        : PointAt + (_steps == 0 ? UnknownStop : Math.Max(ShortestStop, StepsToStop * _step));

    public void NotePoint(long now)
    {
        if (PointAt > 0 && now > PointAt)
        {
            _steps = Math.Min(_steps + 1, Steps);
            _step += (Math.Min(now - PointAt, LongestStep) - _step) / _steps;
        }

        PointAt = now;
    }

    public void Save(StateWriter state, bool whole)
    {
        state.WriteTime(HeardAt);
        state.WriteTime(PointAt, near: HeardAt);
        state.Write(_step);
        state.Write(_steps);
        state.Write(LateIn);
    }

    public void Load(StateReader state, int version)
    {
        HeardAt = state.ReadTime();
        (PointAt, _step) = (state.ReadTime(near: HeardAt), state.ReadNumber(LongestStep));
        (_steps, LateIn) = (state.ReadNumber(Steps), state.ReadNumber());
    }
}
