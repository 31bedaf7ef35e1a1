using Ldof.Core.State;

namespace Ldof.Core.Deciding;

/// <summary>Holds back a key's alerts for a while after one is sent, unless things get much worse.</summary>
internal sealed class Cooldown : ISavedState
{
    private const double Escalation = 2;

    private bool _hasSent;
    private long _sequence;
    private long _time;
    private double _score;
    private long _suppressed;

    public static KeySection<Cooldown> Section { get; } = new(tag: 8, version: 1, (_, _) => new());

    /// <summary>Null to hold the alert back; else it counts as sent, and this many were held back before it.</summary>
    public long? Admit(CountOrDuration length, long sequence, long now, double score, bool isUrgent)
    {
        // The distance in time goes both ways, so that an alert stamped next year does not silence its key until then.
        var cooling = length.IsTime ? Math.Abs(now - _time) < length.Amount : sequence - _sequence <= length.Amount;
        if (_hasSent && cooling && !isUrgent && score < Escalation * _score)
        {
            _suppressed++;
            return null;
        }

        var suppressed = _suppressed;
        _hasSent = true;
        _sequence = sequence;
        _time = now;
        _score = score;
        _suppressed = 0;
        return suppressed;
    }

    /// <summary>What follows the end of an incident is another one.</summary>
    public void End() => _score = 0;

    public void Save(StateWriter state, bool whole)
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

    public void Load(StateReader state, int version)
    {
        _hasSent = state.ReadFlag();
        if (_hasSent)
        {
            _sequence = state.ReadNumber();
            _time = state.ReadTicks();
            _score = state.ReadFinite();
            _suppressed = state.ReadNumber();
        }
    }
}
