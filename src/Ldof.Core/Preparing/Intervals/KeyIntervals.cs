using Ldof.Core.Expressions;
using Ldof.Core.Options;
using Ldof.Core.Preparing.History;
using Ldof.Core.State;

namespace Ldof.Core.Preparing.Intervals;

/// <summary>One key's intervals: those that are open, and what the closed ones leave for the next.</summary>
/// <param name="plain">How many plain features the key has.</param>
/// <param name="window">How many intervals <c>rarity</c> looks back.</param>
internal sealed class KeyIntervals(IntervalOptions options, IntervalFormulas formulas, int plain, int window)
    : ISavedState
{
    private readonly KeyHistory _history = new(formulas.Features, window);

    // Both hold the plain features first, and NaN where there has been no value yet.
    private readonly double[] _aggregates = Unknown(plain + formulas.Aggregates.Length);
    private readonly double[] _features = Unknown(plain + formulas.Features.Outputs.Length);

    /// <summary>Earliest first.</summary>
    private List<OpenInterval> _open = [];

    private int _emptyLeft;

    public static KeySection<KeyIntervals> Section { get; } = new(tag: 11, version: 1, For);

    /// <summary>The start of the next interval to close, be it empty; null when there is none.</summary>
    public long? Due => _emptyLeft > 0 ? ClosedUntil : _open is [var first, ..] ? first.Start : null;

    /// <summary>The end of the interval that closed last; 0 while none has.</summary>
    public long ClosedUntil { get; private set; }

    public bool IsEmptyDue => _emptyLeft > 0 && !(_open is [var first, ..] && first.Start == ClosedUntil);

    public int OpenCount => _open.Count;

    public static KeyIntervals For(DetectorDefinition detector, int features)
    {
        var formulas = detector.Formulas;
        StateReader.Require(formulas?.Interval is not null, "it has intervals that no option asks for");
        return new KeyIntervals(detector.Intervals!, formulas.Interval, formulas.Plain(features), detector.Capacity);
    }

    /// <summary>False when the key has too many intervals open, all of them earlier than this time.</summary>
    public bool HasRoomFor(long time) => _open.Count < options.MostOpen || time < _open[^1].Start + options.Every;

    /// <summary>
    /// Finds or opens the interval of a time that is not late. If that makes too many, the one furthest ahead is
    /// dropped, as the likeliest to come from a wrong clock.
    /// </summary>
    public OpenInterval At(long time)
    {
        var start = options.StartOf(time);
        if (start < ClosedUntil)
        {
            // The partition's clock has gone back, to undo a jump.
            ClosedUntil = start;
            _emptyLeft = 0;
        }

        var index = _open.Count;
        while (index > 0 && _open[index - 1].Start >= start)
        {
            index--;
        }

        if (index == _open.Count || _open[index].Start != start)
        {
            _open.Insert(index, new OpenInterval(start, plain, formulas));
            if (_open.Count > options.MostOpen)
            {
                _open.RemoveAt(_open.Count - 1);
            }
        }

        return _open[index];
    }

    /// <summary>
    /// Closes the interval that is <see cref="Due"/> and gives its point, valid until the next call. A feature with no
    /// value, such as an average of nothing, keeps its last one. There is no point while it has never had any.
    /// </summary>
    /// <param name="closed">Null for an empty interval.</param>
    /// <param name="givesEmpty">Whether empty intervals may follow this one.</param>
    public ReadOnlySpan<double> Close(RowEvaluator evaluator, bool givesEmpty, out OpenInterval? closed)
    {
        var start = Due!.Value;
        closed = _open is [var first, ..] && first.Start == start ? first : null;
        var mostEmpty = ClosedUntil == 0 ? IntervalOptions.MostEmptyAtFirst : IntervalOptions.MostEmpty;
        ClosedUntil = start + options.Every;
        if (closed is null)
        {
            _emptyLeft--;
        }
        else
        {
            _open.RemoveAt(0);
            _emptyLeft = givesEmpty && formulas.CountsEmpty ? mostEmpty : 0;
        }

        Aggregate(closed);
        var results = evaluator.Evaluate(_aggregates, start, _history, out _);
        evaluator.Remember(_history);
        var isComplete = true;
        for (var j = 0; j < results.Length; j++)
        {
            _features[j] = double.IsFinite(results[j]) ? results[j] : _features[j];
            isComplete &= !double.IsNaN(_features[j]);
        }

        return isComplete ? _features : [];
    }

    /// <summary>Gives no more empty intervals until the key has had an event.</summary>
    public void EndEmptyRun() => _emptyLeft = 0;

    public void Save(StateWriter state, bool whole)
    {
        state.Write(ClosedUntil);
        state.Write(_emptyLeft);
        SaveKnown(state, _aggregates);
        SaveKnown(state, _features);
        _history.Save(state, whole);
        state.Write(_open.Count);
        foreach (var interval in _open)
        {
            state.Write(interval.Start);
            interval.Save(state, whole);
        }
    }

    public void Load(StateReader state, int version)
    {
        ClosedUntil = state.ReadTicks();
        _emptyLeft = (int)state.ReadNumber(IntervalOptions.MostEmpty);
        LoadKnown(state, _aggregates);
        LoadKnown(state, _features);
        _history.Load(state, version);
        var earlier = _open;
        _open = [];
        var earliest = ClosedUntil;
        for (var left = state.ReadNumber(IntervalOptions.LongestGrace + IntervalOptions.Spare); left > 0; left--)
        {
            var start = state.ReadTicks();
            StateReader.Require(start >= earliest && start == options.StartOf(start), "an interval is out of place");
            _open.Add(earlier.Find(interval => interval.Start == start) ?? new OpenInterval(start, plain, formulas));
            _open[^1].Load(state, version);
            earliest = start + options.Every;
        }
    }

    private static double[] Unknown(int count) => [.. Enumerable.Repeat(double.NaN, count)];

    private static void SaveKnown(StateWriter state, double[] values)
    {
        foreach (var value in values)
        {
            state.Write(!double.IsNaN(value));
            state.Write(double.IsNaN(value) ? [] : [value]);
        }
    }

    private static void LoadKnown(StateReader state, double[] values)
    {
        for (var j = 0; j < values.Length; j++)
        {
            values[j] = state.ReadFlag() ? state.ReadFinite() : double.NaN;
        }
    }

    private void Aggregate(OpenInterval? interval)
    {
        for (var j = 0; j < plain; j++)
        {
            _aggregates[j] = interval?.Result("avg", j) ?? _aggregates[j];
        }

        foreach (var (j, (function, column)) in formulas.Aggregates.Index())
        {
            var otherwise = IntervalFormulas.IsZeroWhenEmpty(function) ? 0 : _aggregates[plain + j];
            _aggregates[plain + j] = interval?.Result(function, plain + column) ?? otherwise;
        }
    }
}
