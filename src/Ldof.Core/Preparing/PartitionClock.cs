using Ldof.Core.State;

namespace Ldof.Core.Preparing;

/// <summary>
/// A partition's event time: the latest time that two records in a row have reached, so that one wrong timestamp does
/// not move it. It goes back only to undo a jump that the records after it contradict.
/// </summary>
internal sealed class PartitionClock : ISavedState
{
    /// <summary>A step longer than this may come from a sender with a wrong clock.</summary>
    private const long Jump = TimeSpan.TicksPerHour;

    /// <summary>How many records in a row must contradict a jump.</summary>
    private const int Patience = 50;

    private long _lastPosition = -1;
    private long _lastTime;
    private long _jumpedFrom;
    private long _jumpedTo;
    private long _contradictions;

    public static PartitionSection<PartitionClock> Section { get; } = new(tag: 9, version: 1, _ => new());

    /// <summary>UTC ticks; 0 before the second record.</summary>
    public long Now { get; private set; }

    /// <param name="position">Of several events from one record, only the first counts.</param>
    public void Advance(long position, long time)
    {
        if (position == _lastPosition)
        {
            return;
        }

        var agreed = Math.Min(time, _lastTime);
        _lastPosition = position;
        _lastTime = time;
        _contradictions = time >= _jumpedFrom && time < _jumpedTo - (Jump / 2) ? _contradictions + 1 : 0;
        if (_contradictions >= Patience)
        {
            Now = agreed;
            _jumpedTo = 0;
        }
        else if (agreed > Now)
        {
            if (agreed - Now > Jump && Now > 0)
            {
                _jumpedFrom = Now;
                _jumpedTo = agreed;
            }

            Now = agreed;
        }
    }

    public void Save(StateWriter state, bool whole)
    {
        foreach (var number in (ReadOnlySpan<long>)[Now, _lastTime, _jumpedFrom, _jumpedTo, _contradictions])
        {
            state.Write(number);
        }
    }

    public void Load(StateReader state, int version)
    {
        Now = state.ReadTicks();
        _lastTime = state.ReadTicks();
        _jumpedFrom = state.ReadTicks();
        _jumpedTo = state.ReadTicks();
        _contradictions = state.ReadNumber();
    }
}
