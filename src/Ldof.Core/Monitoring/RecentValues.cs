using System.Runtime.CompilerServices;
using Ldof.Core.Numerics;
using Ldof.Core.State;

namespace Ldof.Core.Monitoring;

/// <summary>The last few numbers of a series, oldest first, with their mean and median.</summary>
internal sealed class RecentValues(int capacity)
{
    private readonly double[] _values = new double[capacity];
    private readonly double[] _sorted = new double[capacity];

    public int Count { get; private set; }

    public double Last => _values[Count - 1];

    public double Median => (_sorted[(Count - 1) / 2] + _sorted[Count / 2]) / 2;

    /// <summary>The mean of a new number and the latest ones, of at most so many in all.</summary>
    [MethodImpl(Hot.Inline)]
    public double MeanWith(double value, int most)
    {
        // Summing offsets gives a constant back exactly.
        var latest = _values.AsSpan(0, Count)[Math.Max(0, Count - most + 1)..];
        var sum = 0.0;
        foreach (var earlier in latest)
        {
            sum += earlier - value;
        }

        return value + (sum / (latest.Length + 1));
    }

    [MethodImpl(Hot.Path)]
    public void Add(double value)
    {
        var sorted = _sorted;
        var hole = Count;
        if (Count == sorted.Length)
        {
            hole = sorted.AsSpan().IndexOf(_values[0]);
            _values.AsSpan(1).CopyTo(_values);
            Count--;
        }

        for (; hole > 0 && sorted[hole - 1] > value; hole--)
        {
            sorted[hole] = sorted[hole - 1];
        }

        for (; hole < Count && sorted[hole + 1] < value; hole++)
        {
            sorted[hole] = sorted[hole + 1];
        }

        sorted[hole] = value;
        _values[Count++] = value;
    }

    public void Save(StateWriter state)
    {
        state.Write(Count);
        state.Write(_values.AsSpan(0, Count));
    }

    public void Load(StateReader state)
    {
        Count = 0;
        foreach (var value in state.ReadFiniteArray(state.ReadNumber(_values.Length)))
        {
            Add(value);
        }
    }
}
