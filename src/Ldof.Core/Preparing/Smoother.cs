using Ldof.Core.State;

namespace Ldof.Core.Preparing;

/// <summary>
/// Each feature's exponentially weighted mean over the last 4N events, with weights a^age and a = 1 - 2/(N+1).
/// The usual recursive mean never quite forgets: it would remember a glitch of 1e30, and never be flat again.
/// </summary>
internal sealed class Smoother(int features, int span) : ISavedState
{
    private readonly int _length = Math.Max(1, HistoryFor(span));
    private readonly double _decay = 1 - (2.0 / (span + 1));
    private readonly double[] _mean = new double[features];

    /// <summary>A ring of events, which grows to its full length as they come.</summary>
    private double[] _history = [];

    private long _events;
    private long _saved;

    private long Oldest => Math.Max(0, _events - _length);

    public static KeySection<Smoother> Section { get; } =
        new(tag: 4, version: 1, (detector, features) => new(features, detector.Options.Smooth));

    /// <summary>How many events a key's mean keeps.</summary>
    public static int HistoryFor(int span) => span > 1 ? 4 * span : 0;

    /// <summary>The means with this event, valid until the next call.</summary>
    public ReadOnlySpan<double> Next(ReadOnlySpan<double> values)
    {
        var newest = (int)(_events++ % _length);
        var held = (int)(_events - Oldest);
        MakeRoom();
        values.CopyTo(_history.AsSpan(newest * features));
        var total = 0.0;
        for (var age = 0; age < held; age++)
        {
            total = (total * _decay) + 1;
        }

        // Offsets from the newest value keep a flat line exactly flat, and halves keep them finite.
        Array.Clear(_mean);
        var weight = 1 / total;
        for (int age = 0, slot = newest; age < held; age++, slot = (slot == 0 ? _length : slot) - 1, weight *= _decay)
        {
            for (var j = 0; j < features; j++)
            {
                _mean[j] += weight * ((_history[(slot * features) + j] / 2) - (values[j] / 2));
            }
        }

        for (var j = 0; j < features; j++)
        {
            _mean[j] = Math.Clamp(values[j] + _mean[j] + _mean[j], double.MinValue, double.MaxValue);
        }

        return _mean;
    }

    /// <summary>Writes the events that the last save did not, oldest first.</summary>
    public void Save(StateWriter state, bool whole)
    {
        var from = Math.Max(whole ? 0 : _saved, Oldest);
        state.Write(from);
        state.Write(_events - from);
        for (var number = from; number < _events; number++)
        {
            state.Write(Slot(number));
        }

        _saved = _events;
    }

    public void Load(StateReader state, int version)
    {
        var from = state.ReadNumber();
        var count = state.ReadNumber(_length);
        StateReader.Require(from == _events || count == _length, "part of a running mean is missing");
        _events = from + count;
        _saved = _events;
        MakeRoom();
        for (var number = from; number < _events; number++)
        {
            state.ReadFinite(Slot(number));
        }
    }

    /// <summary>Format 1 saved the ring as it lay in memory.</summary>
    public void LoadRing(StateReader state, long events)
    {
        _events = events;
        _saved = events;
        _history = state.ReadFiniteArray((_events - Oldest) * features);
    }

    private Span<double> Slot(long number) => _history.AsSpan((int)(number % _length) * features, features);

    private void MakeRoom()
    {
        var held = (int)(_events - Oldest);
        if (_history.Length < held * features)
        {
            Array.Resize(ref _history, Math.Min(held * 2, _length) * features);
        }
    }
}
