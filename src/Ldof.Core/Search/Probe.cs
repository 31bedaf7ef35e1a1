using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Ldof.Core.Numerics;

namespace Ldof.Core.Search;

/// <summary>
/// A query point in floats: it estimates distances, and knows how wrong an estimate can be. An estimate is the bits of
/// a float that is not negative, so estimates order as integers. For <c>euclidean</c> it is of the squared distance.
/// </summary>
/// <remarks>
/// Take lengths (roots of squared distances) under the current scale. Rounding moves a point by at most u = 2^-24 of
/// its length from the origin. With the query at length R from the origin, a point at length r from the query is
/// within R + r of the origin, so the two roundings change r by at most u * (2R + r). The arithmetic over d features
/// adds at most (d + 4) * u * r. So an estimated length is within <c>_relative * r + _absolute</c> of the true one.
/// </remarks>
internal sealed class Probe(DistanceKind kind)
{
    /// <summary>Infinity, which no estimate exceeds.</summary>
    public const int Unlimited = 0x7F800000;

    private const double Rounding = 1.0 / (1 << 24);

    /// <summary>A greater length may have overflowed, or belong to a point cut off at the frame's edge.</summary>
    private const double Horizon = 1e16;

    /// <summary>Covers what is lost when tiny terms underflow.</summary>
    private const double Underflow = 1e-17;

    private readonly bool _manhattan = kind == DistanceKind.Manhattan;
    private float[] _offsets = [];
    private float[] _weights = [];
    private double _relative;
    private double _absolute;

    public int Dimensions { get; private set; }

    [MethodImpl(Hot.Path)]
    public void Aim(Frame frame, in Rows rows, int position, double[] weights)
    {
        Dimensions = rows.Dimensions;
        if (_offsets.Length < Dimensions)
        {
            _offsets = new float[weights.Length];
            _weights = new float[weights.Length];
        }

        Vector512<double> lengths = default, lost = default;
        for (var j = 0; j < Dimensions; j += Lanes.Doubles)
        {
            var offset = frame.Offsets(rows, position, j);
            var weight = Lanes.Load(weights, j);
            var counts = Vector512.GreaterThan(weight, Vector512<double>.Zero) & rows.RealLanes(j);
            weight /= frame.Weights(j);
            var fits = Vector512.GreaterThan(weight, Vector512.Create(1e-20))
                & Vector512.LessThan(weight, Vector512.Create(1e20))
                & Vector512.LessThan(Vector512.Abs(offset), Vector512.Create(Frame.Edge / 8));
            weight &= counts & fits;
            lost |= counts & ~fits;
            Lanes.ToFloats(offset).CopyTo(_offsets, j);
            Lanes.ToFloats(weight).CopyTo(_weights, j);
            lengths += _manhattan ? Vector512.Abs(offset * weight) : offset * weight * offset * weight;
        }

        // If floats cannot hold a feature, no estimate is trusted and every point is measured exactly.
        var fromOrigin = lost.AsInt64() == Vector512<long>.Zero ? Lanes.Sum(lengths) : double.PositiveInfinity;
        _relative = (Dimensions + 8) * Rounding;
        _absolute = (2.1 * Rounding * (_manhattan ? fromOrigin : Math.Sqrt(fromOrigin))) + Underflow;
    }

    /// <summary>A point estimated above the result is truly farther than any estimated at most this.</summary>
    [MethodImpl(Hot.Inline)]
    public int Widen(int estimate) => Cover(Length(estimate));

    /// <summary>A point estimated below the result is truly nearer than any estimated at least this.</summary>
    [MethodImpl(Hot.Inline)]
    public int Narrow(int estimate) =>
        Estimate(Math.Max(0, (Math.Min(Length(estimate), Horizon) * (1 - (3 * _relative))) - (2 * _absolute)));

    /// <summary>The highest estimate that a point within an exact distance can get.</summary>
    public int Cover(Wide distance) => Cover((kind == DistanceKind.Squared ? distance.Sqrt() : distance).ToDouble());

    /// <summary>Whether estimates of this size suffer from a frame that no longer fits the data.</summary>
    public bool IsBlurred(int estimate) => _absolute * 1000 >= Length(estimate);

    /// <summary>Estimates the distance to each point of a group.</summary>
    [MethodImpl(Hot.Inline)]
    public void ToPoints(ref float group, out Vector512<int> first, out Vector512<int> second)
    {
        Vector512<float> low = default, high = default;
        var offsets = MemoryMarshal.CreateReadOnlySpan(ref Lanes.Start(_offsets), Dimensions);
        var weights = MemoryMarshal.CreateReadOnlySpan(ref Lanes.Start(_weights), offsets.Length);
        if (_manhattan)
        {
            for (var j = 0; j < offsets.Length; j++, group = ref Unsafe.Add(ref group, Group.Size))
            {
                var at = Vector512.Create(offsets[j]);
                var weight = Vector512.Create(weights[j]);
                low += Vector512.Abs(at - Vector512.LoadUnsafe(ref group)) * weight;
                high += Vector512.Abs(at - Vector512.LoadUnsafe(ref group, Lanes.Ints)) * weight;
            }
        }
        else
        {
            for (var j = 0; j < offsets.Length; j++, group = ref Unsafe.Add(ref group, Group.Size))
            {
                var at = Vector512.Create(offsets[j]);
                var weight = Vector512.Create(weights[j]);
                var lowGaps = (at - Vector512.LoadUnsafe(ref group)) * weight;
                var highGaps = (at - Vector512.LoadUnsafe(ref group, Lanes.Ints)) * weight;
                low = Vector512.MultiplyAddEstimate(lowGaps, lowGaps, low);
                high = Vector512.MultiplyAddEstimate(highGaps, highGaps, high);
            }
        }

        first = low.AsInt32();
        second = high.AsInt32();
    }

    /// <summary>Estimates the distance to each of 16 boxes, stored as a group of 16 low and 16 high corners.</summary>
    [MethodImpl(Hot.Inline)]
    public Vector512<int> ToBoxes(ref float corners)
    {
        var sums = Vector512<float>.Zero;
        var manhattan = _manhattan;
        var offsets = MemoryMarshal.CreateReadOnlySpan(ref Lanes.Start(_offsets), Dimensions);
        var weights = MemoryMarshal.CreateReadOnlySpan(ref Lanes.Start(_weights), offsets.Length);
        for (var j = 0; j < offsets.Length; j++, corners = ref Unsafe.Add(ref corners, Group.Size))
        {
            var at = Vector512.Create(offsets[j]);
            var raised = Vector512.MaxNative(at, Vector512.LoadUnsafe(ref corners));
            var gaps = (at - Vector512.MinNative(raised, Vector512.LoadUnsafe(ref corners, Lanes.Ints))) * weights[j];
            sums = manhattan ? sums + Vector512.Abs(gaps) : Vector512.MultiplyAddEstimate(gaps, gaps, sums);
        }

        return sums.AsInt32();
    }

    [MethodImpl(Hot.Inline)]
    private int Cover(double length)
    {
        var widened = (length + (2 * _absolute)) * (1 + (3 * _relative));
        return widened < Horizon ? Estimate(widened) : Unlimited;
    }

    [MethodImpl(Hot.Inline)]
    private double Length(int estimate) =>
        _manhattan ? BitConverter.Int32BitsToSingle(estimate) : Math.Sqrt(BitConverter.Int32BitsToSingle(estimate));

    [MethodImpl(Hot.Inline)]
    private int Estimate(double length) =>
        BitConverter.SingleToInt32Bits((float)(_manhattan ? length : length * length));
}
