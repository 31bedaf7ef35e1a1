using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Ldof.Core.Numerics;
using Ldof.Core.State;

namespace Ldof.Core.Monitoring.Memory;

/// <summary>The last few numbers of a series, with either their mean or their median.</summary>
internal sealed class RecentValues
{
    /// <summary>A number so many times the sum has left more than rounding errors in it.</summary>
    private const double Swamping = 1e6;

    private const int Lanes = 4;

    /// <summary>A ring. For a median, the same numbers follow in order, between infinities.</summary>
    private readonly double[] _values;

    private readonly int _capacity;
    private int _next;
    private double _sum;

    public RecentValues(int capacity, bool keepsOrder = false)
    {
        _capacity = capacity;
        _values = new double[capacity + (keepsOrder ? ((capacity + Lanes - 1) / Lanes * Lanes) + 2 : 0)];
        if (keepsOrder)
        {
            _values[capacity] = double.NegativeInfinity;
            _values.AsSpan(capacity + 1).Fill(double.PositiveInfinity);
        }
    }

    public int Count { get; private set; }

    public bool IsFull => Count == _capacity;

    public double Mean => _sum / Count;

    public double Median => (_values[_capacity + ((Count + 1) >> 1)] + _values[_capacity + 1 + (Count >> 1)]) / 2;

    private bool KeepsOrder => _values.Length > _capacity;

    /// <param name="age">0 for the newest.</param>
    public double this[int age] => _values[age < _next ? _next - 1 - age : _next - 1 - age + _capacity];

    [MethodImpl(Hot.Inline)]
    public void Add(double value)
    {
        var oldest = _values[_next];
        _values[_next] = value;
        _next = _next + 1 == _capacity ? 0 : _next + 1;
        if (KeepsOrder)
        {
            Replace(IsFull ? oldest : double.PositiveInfinity, value);
        }
        else
        {
            _sum += value - oldest;
            _sum = _next == 0 || Math.Abs(oldest) > Swamping * Math.Abs(_sum) ? Sum() : _sum;
        }

        Count += IsFull ? 0 : 1;
    }

    public void Save(StateWriter state)
    {
        state.Write(Count);
        state.Write(_next);
        state.Write([_sum]);
        state.Write(_values.AsSpan(0, Count));
    }

    public void Load(StateReader state)
    {
        Count = (int)state.ReadNumber(_capacity);
        _next = (int)state.ReadNumber(_capacity - 1);
        StateReader.Require(IsFull || _next == Count, "a feature's last values disagree");
        _sum = state.ReadFinite();
        state.ReadFinite(_values.AsSpan(0, Count));
        for (var i = 0; i < Count && KeepsOrder; i++)
        {
            Replace(double.PositiveInfinity, _values[i]);
        }
    }

    [MethodImpl(Hot.Path)]
    private double Sum()
    {
        var sum = 0.0;
        foreach (var each in _values)
        {
            sum += each;
        }

        return sum;
    }

    /// <summary>
    /// Each place takes its new number from itself and its two neighbours. That needs no branch, which on noise the
    /// processor would guess wrongly.
    /// </summary>
    [MethodImpl(Hot.Path)]
    private void Replace(double oldest, double newest)
    {
        var (leaving, entering) = (Vector256.Create(oldest), Vector256.Create(newest));
        ref var sorted = ref _values[_capacity];
        var below = Vector256.LoadUnsafe(ref sorted);
        for (nuint at = 1, last = (nuint)(_values.Length - _capacity - 1 - Lanes); at <= last; at += Lanes)
        {
            var (own, above) = (Vector256.LoadUnsafe(ref sorted, at), Vector256.LoadUnsafe(ref sorted, at + 1));
            var before = Vector256.ConditionalSelect(Vector256.LessThan(below, leaving), below, own);
            var here = Vector256.ConditionalSelect(Vector256.LessThan(own, leaving), own, above);
            below = Vector256.LoadUnsafe(ref sorted, at < last ? at + Lanes - 1 : at);
            Vector256.MaxNative(before, Vector256.MinNative(here, entering)).StoreUnsafe(ref sorted, at);
        }
    }
}
