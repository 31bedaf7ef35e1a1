using Ldof.Core.State;

namespace Ldof.Core.Preparing.Idleness;

/// <summary>
/// The time by which a partition's keys are found idle. After a pause of the whole partition, or a wrong clock, all of
/// them would be, so it stays behind such a jump until they have had the time to speak.
/// </summary>
internal sealed class JudgedTime : ISavedState
{
    private const long Grace = 10 * TimeSpan.TicksPerMinute;

    private long _jumpedTo;

    public static PartitionSection<JudgedTime> Section { get; } = new(tag: 27, version: 1, _ => new());

    /// <summary>The partition's.</summary>
    public long Now { get; private set; }

    public long Judged { get; private set; }

    public void MoveTo(long now)
    {
        var isJump = now - Now > Grace;
        Judged = Math.Min(now, isJump ? Now : now - _jumpedTo < Grace && now >= _jumpedTo ? Judged : now);
        _jumpedTo = isJump ? now : _jumpedTo;
        Now = now;
    }

    public void Save(StateWriter state, bool whole)
    {
        state.Write(Now);
        state.Write(Judged);
        state.Write(_jumpedTo);
    }

    public void Load(StateReader state, int version) =>
        (Now, Judged, _jumpedTo) = (state.ReadTicks(), state.ReadTicks(), state.ReadTicks());
}
