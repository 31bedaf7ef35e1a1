using Ldof.Core.State;

namespace Ldof.Core.Preparing.Intervals;

/// <summary>The aggregates that need no more than a few running numbers.</summary>
internal sealed class Totals : IAccumulator
{
    private long _count;
    private double _sum;
    private double _min = double.MaxValue;
    private double _max = double.MinValue;
    private double _last;

    public void Add(double value)
    {
        _count++;
        _sum = Math.Clamp(_sum + value, double.MinValue, double.MaxValue);
        _min = Math.Min(_min, value);
        _max = Math.Max(_max, value);
        _last = value;
    }

    public double? Result(string function) => function switch
    {
        "sum" => _sum,
        _ when _count == 0 => null,

        // Rounding must not make a constant value look as if it moved with the number of events.
        "avg" => Math.Clamp(_sum / _count, _min, _max),
        "min" => _min,
        "max" => _max,
        "last" => _last,
        _ => throw new ArgumentOutOfRangeException(nameof(function)),
    };

    public void Save(StateWriter state, bool whole)
    {
        state.Write(_count);
        state.Write([_sum, _min, _max, _last]);
    }

    public void Load(StateReader state, int version)
    {
        _count = state.ReadNumber();
        _sum = state.ReadFinite();
        _min = state.ReadFinite();
        _max = state.ReadFinite();
        _last = state.ReadFinite();
        StateReader.Require(_count == 0 || _min <= _max, "an interval's least value is above its greatest");
    }
}
