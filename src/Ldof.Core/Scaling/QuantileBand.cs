using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Ldof.Core.Numerics;

namespace Ldof.Core.Scaling;

/// <summary>
/// The values of one feature that lie from a low end to a high end, in order. Copies of the two ends are only counted,
/// so any number of equal values fits.
/// </summary>
internal struct QuantileBand
{
    /// <summary>The low end, the values strictly between the ends, then the high end over and over.</summary>
    private double[] _values;
    private int _atLow;
    private int _between;
    private int _atHigh;

    public readonly int Count => _atLow + _between + _atHigh;

    /// <summary>The value of a rank within the band, which must be below <see cref="Count"/>.</summary>
    public readonly double this[int rank]
    {
        [MethodImpl(Hot.Inline)]
        get => _values[Math.Clamp(rank - _atLow + 1, 0, _between + 1)];
    }

    /// <summary>The length of the array for a band that starts with so many values.</summary>
    public static int Room(int width) => (width * 3 / 2) + Lanes.Doubles + 3;

    /// <param name="sorted">Values from the low end to the high end, with at least one copy of each.</param>
    /// <param name="column">All the feature's values.</param>
    public void Fill(ReadOnlySpan<double> sorted, ReadOnlySpan<double> column)
    {
        // An array that is near enough in size is kept, or a filling window would leave a trail of them.
        var room = _values?.Length ?? 0;
        if (_values is null || room < Room(sorted.Length * 3 / 4) || room > 4 * Room(sorted.Length))
        {
            _values = new double[Room(sorted.Length)];
        }

        var low = sorted[0];
        var high = sorted[^1];
        var between = sorted.Trim(low).Trim(high);
        Array.Fill(_values, high);
        _values[0] = low;
        between.CopyTo(_values.AsSpan(1));
        _atLow = column.Count(low);
        _between = between.Length;
        _atHigh = high > low ? column.Count(high) : 0;
    }

    public void Clear()
    {
        _atLow = 0;
        _between = 0;
        _atHigh = 0;
    }

    /// <summary>Takes a value from the band's range in (+1) or out (-1). Returns false if there is no room.</summary>
    [MethodImpl(Hot.Path)]
    public bool TryChange(double value, int change)
    {
        if (value == _values[0])
        {
            _atLow += change;
        }
        else if (value == _values[^1])
        {
            _atHigh += change;
        }
        else if (change < 0)
        {
            Remove(Vector512.Create(value));
        }
        else if (_between + Lanes.Doubles + 1 < _values.Length)
        {
            Insert(Vector512.Create(value));
        }
        else
        {
            return false;
        }

        return true;
    }

    /// <summary>Every value from this one on gives way to the next. Like inserting, it needs no search.</summary>
    [MethodImpl(Hot.Inline)]
    private void Remove(Vector512<double> value)
    {
        for (var i = 1; i <= _between; i += Lanes.Doubles)
        {
            var own = Lanes.Load(_values, i);
            var next = Lanes.Load(_values, i + 1);
            Vector512.ConditionalSelect(Vector512.LessThan(own, value), own, next).CopyTo(_values, i);
        }

        _between--;
    }

    /// <summary>Each place gets the middle one of its own value, the value before it and the new one.</summary>
    [MethodImpl(Hot.Inline)]
    private void Insert(Vector512<double> value)
    {
        for (var i = (_between++ & -Lanes.Doubles) + 1; i > 0; i -= Lanes.Doubles)
        {
            var own = Lanes.Load(_values, i);
            var previous = Lanes.Load(_values, i - 1);
            Vector512.MinNative(own, Vector512.MaxNative(previous, value)).CopyTo(_values, i);
        }
    }
}
