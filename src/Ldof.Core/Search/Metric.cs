using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Ldof.Core.Numerics;

namespace Ldof.Core.Search;

/// <summary>
/// The exact distance under one set's scales, which has the last word on who is a neighbour. It adds in a fixed order
/// and never fuses a multiplication with an addition, so it rounds the same way on every processor.
/// </summary>
internal sealed class Metric(DistanceKind kind)
{
    private double[] _scales = [];

    public DistanceKind Kind => kind;

    /// <summary>1 / scale, or 0 for a constant feature. Padded to whole vectors.</summary>
    public double[] Weights { get; private set; } = [];

    /// <summary>Whether a sum of doubles is far enough from both ends of their range to have lost nothing.</summary>
    [MethodImpl(Hot.Inline)]
    public static bool IsSafe(double sum) => sum is > 1e-280 and < 1e300;

    [MethodImpl(Hot.Path)]
    public void Use(ReadOnlySpan<double> scales)
    {
        if (_scales.Length < scales.Length)
        {
            _scales = new double[Lanes.RoundUp(scales.Length, Lanes.Doubles)];
            Weights = new double[_scales.Length];
        }

        scales.CopyTo(_scales);
        for (var j = 0; j < scales.Length; j += Lanes.Doubles)
        {
            var lanes = Lanes.Load(_scales, j);
            ((Vector512<double>.One / lanes) & Vector512.GreaterThan(lanes, Vector512<double>.Zero)).CopyTo(Weights, j);
        }
    }

    [MethodImpl(Hot.Path)]
    public Wide Distance(in Rows rows, int a, int b)
    {
        var j = 0;
        var sum = 0.0;
        var manhattan = kind == DistanceKind.Manhattan;
        if (rows.Dimensions >= Lanes.Doubles)
        {
            var sums = Vector512<double>.Zero;
            for (; j + Lanes.Doubles <= rows.Dimensions; j += Lanes.Doubles)
            {
                var offsets = (rows.Load(a, j) - rows.Load(b, j)) * Lanes.Load(Weights, j);
                sums += manhattan ? Vector512.Abs(offsets) : offsets * offsets;
            }

            sum = Lanes.Sum(sums);
        }

        var x = rows[a];
        var y = rows[b];
        for (; j < x.Length; j++)
        {
            var offset = (x[j] - y[j]) * Weights[j];
            sum += manhattan ? Math.Abs(offset) : offset * offset;
        }

        return !IsSafe(sum) ? WideDistance(x, y) : kind == DistanceKind.Euclidean ? Math.Sqrt(sum) : sum;
    }

    /// <summary>A hair less than the distance that one feature alone puts between two points.</summary>
    public Wide AtLeast(in Rows rows, int a, int b, int feature)
    {
        var offset = Wide.Between(rows[a][feature], rows[b][feature]) * (1 - 1e-12);
        offset = offset.IsZero ? offset : offset / _scales[feature];
        return kind == DistanceKind.Squared ? offset * offset : offset;
    }

    [MethodImpl(Hot.Path)]
    private Wide WideDistance(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        Wide sum = default;
        for (var j = 0; j < a.Length; j++)
        {
            if (a[j] != b[j])
            {
                var offset = Wide.Between(a[j], b[j]) / _scales[j];
                sum += kind == DistanceKind.Manhattan ? offset : offset * offset;
            }
        }

        return kind == DistanceKind.Euclidean ? sum.Sqrt() : sum;
    }
}
