using System.Runtime.CompilerServices;
using Ldof.Core.Numerics;
using Ldof.Core.State;

namespace Ldof.Core.Monitoring.Memory;

/// <summary>
/// The last few numbers of a series, with their mean and, if it keeps them in order too, their median.
/// </summary>
internal sealed class RecentValues(int capacity, bool keepsOrder = false)
{
    /// <summary>A number so many times the sum has left more than rounding errors in it.</summary>
    private const double Swamping = 1e6;

    private readonly double[] _ring = new double[capacity];
    private readonly double[]? _sorted = keepsOrder ? new double[capacity] : null;
    private int _next;
    private double _sum;

    public int Count { get; private set; }

    public bool IsFull => Count == _ring.Length;

    public double Mean => _sum / Count;

    public double Median => (_sorted![(Count - 1) / 2] + _sorted[Count / 2]) / 2;

    /// <param name="age">0 for the newest.</param>
    public double this[int age] => _ring[age < _next ? _next - 1 - age : _next - 1 - age + _ring.Length];

    [MethodImpl(Hot.Path)]
    public void Add(double value)
    {
        var oldest = _ring[_next];
        if (_sorted is not null)
        {
            Sort(_sorted, IsFull ? _sorted.AsSpan().IndexOf(oldest) : Count, value);
        }

        _ring[_next] = value;
        _next = _next + 1 == _ring.Length ? 0 : _next + 1;
        Count = Math.Min(Count + 1, _ring.Length);
        _sum += value - oldest;
        if (_next == 0 || Math.Abs(oldest) > Swamping * Math.Abs(_sum))
        {
            _sum = 0;
            foreach (var each in _ring)
            {
                _sum += each;
            }
        }
    }

    public void Save(StateWriter state)
    {
        state.Write(Count);
        state.Write(_next);
        state.Write([_sum]);
        state.Write(_ring.AsSpan(0, Count));
    }

    public void Load(StateReader state)
    {
        Count = (int)state.ReadNumber(_ring.Length);
        _next = (int)state.ReadNumber(_ring.Length - 1);
        StateReader.Require(IsFull || _next == Count, "a feature's last values disagree");
        _sum = state.ReadFinite();
        state.ReadFinite(_ring.AsSpan(0, Count));
        if (_sorted is not null)
        {
            _ring.CopyTo(_sorted, 0);
            _sorted.AsSpan(0, Count).Sort();
        }
    }

    /// <summary>Moves a hole to where the value belongs.</summary>
    [MethodImpl(Hot.Inline)]
    private void Sort(double[] sorted, int hole, double value)
    {
        for (; hole > 0 && sorted[hole - 1] > value; hole--)
        {
            sorted[hole] = sorted[hole - 1];
        }

        for (var last = Math.Min(Count, sorted.Length - 1); hole < last && sorted[hole + 1] < value; hole++)
        {
            sorted[hole] = sorted[hole + 1];
        }

        sorted[hole] = value;
    }
}
