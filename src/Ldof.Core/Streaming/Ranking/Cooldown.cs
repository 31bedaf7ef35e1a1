using Ldof.Core.Streaming.State;

namespace Ldof.Core.Streaming.Ranking;

/// <summary>Holds back a key's alerts for a while after one is sent, unless things get much worse.</summary>
internal struct Cooldown
{
    private const double Escalation = 2;

    private bool _hasSent;
    private long _sequence;
    private long _time;
    private double _score;
    private long _suppressed;

    /// <summary>Null to hold the alert back; else it counts as sent, and this many were held back before it.</summary>
    public long? Admit(CountOrDuration length, long sequence, long now, double score)
    {
        // The distance in time goes both ways, so that an alert stamped next year does not silence its key until then.
        var cooling = length.IsTime ? Math.Abs(now - _time) < length.Amount : sequence - _sequence <= length.Amount;
        if (_hasSent && cooling && score < Escalation * _score)
        {
            _suppressed++;
            return null;
        }

        var suppressed = _suppressed;
        (_hasSent, _sequence, _time, _score, _suppressed) = (true, sequence, now, score, 0);
        return suppressed;
    }

    public readonly void Save(StateWriter state)
    {
        state.Write(_hasSent);
        if (_hasSent)
        {
            state.Write(_sequence);
            state.Write(_time);
            state.Write([_score]);
            state.Write(_suppressed);
        }
    }

    public void Load(StateReader state)
    {
        _hasSent = state.ReadFlag();
        if (_hasSent)
        {
            (_sequence, _time) = (state.ReadNumber(), state.ReadTicks());
            (_score, _suppressed) = (state.ReadFinite(), state.ReadNumber());
        }
    }
}
