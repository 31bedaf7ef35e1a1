using System.Buffers;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Ldof.Core.Numerics;

namespace Ldof.Core.Scaling;

/// <summary>
/// Follows one quantile of every feature through a moving window. Only a narrow band of values around it is kept in
/// order, and those below are merely counted, so most events cost two comparisons for eight features. When a quantile
/// leaves its band, a new one is selected from the window.
/// </summary>
internal sealed class MovingQuantile
{
    private readonly (QuantileBand Band, int Trend)[] _features;

    // By feature, padded to whole vectors. A feature with no band has NaN for its low end, which no value matches.
    private readonly double[] _low;
    private readonly double[] _high;
    private readonly double[] _below;

    public MovingQuantile(int dimensions)
    {
        var padded = Lanes.RoundUp(dimensions, Lanes.Doubles);
        _features = new (QuantileBand, int)[dimensions];
        _low = new double[padded];
        _high = new double[padded];
        _below = new double[padded];
        Clear();
    }

    /// <summary>In a steady stream the rank of a 5% quantile wanders by about sqrt(count) / 4 each way.</summary>
    public static int Width(int count) => (int)Math.Min(1.5 * Math.Sqrt(count), (count / 12) + 8);

    /// <summary>Takes a point into the window (+1) or out of it (-1).</summary>
    [MethodImpl(Hot.Path)]
    public void Change(in Rows point, int change)
    {
        for (var first = 0; first < point.Dimensions; first += Lanes.Doubles)
        {
            var values = point.Load(0, first);
            var low = Lanes.Load(_low, first);
            var below = Vector512.LessThan(values, low) & Vector512.Create((double)change);
            (Lanes.Load(_below, first) + below).CopyTo(_below, first);

            var inside = Vector512.GreaterThanOrEqual(values, low)
                & Vector512.LessThanOrEqual(values, Lanes.Load(_high, first));
            for (var lanes = inside.ExtractMostSignificantBits(); lanes != 0; lanes &= lanes - 1)
            {
                var j = first + BitOperations.TrailingZeroCount(lanes);
                if (!_features[j].Band.TryChange(point[0][j], change))
                {
                    _features[j].Band.Clear();
                    _low[j] = double.NaN;
                }
            }
        }
    }

    /// <summary>The value of a rank, from 0. The rows are the window as the changes have left it.</summary>
    [MethodImpl(Hot.Inline)]
    public double ValueAt(int rank, in Rows rows, int feature)
    {
        ref var band = ref _features[feature].Band;
        var index = rank - double.ConvertToIntegerNative<int>(_below[feature]);
        return (uint)index < (uint)band.Count ? band[index] : Refill(rank, rows, feature);
    }

    public void Clear()
    {
        Array.Fill(_low, double.NaN);
        foreach (ref var feature in _features.AsSpan())
        {
            feature.Band.Clear();
        }
    }

    [MethodImpl(Hot.Path)]
    private double Refill(int rank, in Rows rows, int feature)
    {
        // The trend is how many times running the quantile has left at the top (positive) or the bottom (negative).
        ref var state = ref _features[feature];
        state.Trend = double.IsNaN(_low[feature]) ? 0
            : rank < _below[feature] ? Math.Clamp(state.Trend, -3, 0) - 1
            : Math.Clamp(state.Trend, 0, 3) + 1;
        var (first, last) = BandAround(rank, rows.Count, state.Trend);

        var rented = ArrayPool<double>.Shared.Rent(rows.Count);
        var column = rented.AsSpan(0, rows.Count);
        rows.CopyColumn(feature, column);
        var sorted = Selection.SortRange(column, first, last);
        state.Band.Fill(sorted, column);
        _low[feature] = sorted[0];
        _high[feature] = sorted[^1];
        _below[feature] = first - column[..first].Count(sorted[0]);
        var value = column[rank];
        ArrayPool<double>.Shared.Return(rented);
        return value;
    }

    /// <summary>A trend runs through band after band, so it gets ever wider ones that lie ahead of it.</summary>
    private static (int First, int Last) BandAround(int rank, int count, int trend)
    {
        var width = Width(count);
        var behind = width / 2;
        if (Math.Abs(trend) > 1)
        {
            // Much wider than the tail, it would be hit by the values that enter and leave, each of which costs a pass.
            width = Math.Min(width << (Math.Abs(trend) - 1), (count / 24) + 96);
            behind = trend > 0 ? width / 8 : width - (width / 8);
        }

        return (Math.Max(0, rank - behind), Math.Min(count - 1, rank - behind + width));
    }
}
