using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Ldof.Core.Numerics;
using Ldof.Core.Search;

namespace Ldof.Core.Scoring;

/// <summary>
/// LDOF combined with neighbour distance. LDOF is blind to a tight group of anomalies, and distance to differences in
/// density, so the blend is a weighted geometric mean of the two: max(remoteness^(3/4) * LDOF^(1/4), LDOF / 20).
/// </summary>
internal sealed class Blend(int k)
{
    /// <summary>A set is sparse everywhere until it holds this many times k points.</summary>
    private const double FullSet = 20;

    /// <summary>Keeps LDOF's catch of an outlier beside a tight cluster, which is near in any absolute sense.</summary>
    private const double LdofFloor = 20;

    private const long IndexBits = 2047;

    private readonly double _harmonicSum = Enumerable.Range(1, k).Sum(rank => 1.0 / rank);
    private readonly Wide[] _distances = new Wide[k];
    private readonly double[] _fractions = new double[k];
    private readonly long[] _keys = [.. Enumerable.Repeat(long.MaxValue, Lanes.RoundUp(k, Lanes.Doubles))];

    [MethodImpl(Hot.Path)]
    public static double Score(Wide remoteness, double ldof)
    {
        var root = remoteness.Sqrt().Sqrt();
        return Math.Max((root * root * root * Math.Sqrt(Math.Sqrt(ldof))).ToDouble(), ldof / LdofFloor);
    }

    /// <summary>The mean distance to the neighbours, the i-th nearest weighing 1 / i, over a typical one.</summary>
    [MethodImpl(Hot.Path)]
    public Wide Remoteness(in PointSpace space, int position, ReadOnlySpan<int> near, Metric metric)
    {
        var rows = space.Rows;
        Wide farthest = default;
        for (var i = 0; i < near.Length; i++)
        {
            _distances[i] = metric.Distance(rows, near[i], position);
            farthest = Wide.Max(farthest, _distances[i]);
        }

        if (farthest.IsZero)
        {
            return default;
        }

        var fill = Math.Min(1, rows.Count / (FullSet * k));
        var factor = WeightedFraction(farthest) * Math.Sqrt(Math.Sqrt(fill));
        return farthest * factor / TypicalDistance(space, metric.Kind);
    }

    /// <summary>Two random points typically differ by sqrt(2) spreads in every feature.</summary>
    [MethodImpl(Hot.Path)]
    private static Wide TypicalDistance(in PointSpace space, DistanceKind kind)
    {
        Wide sum = default;
        for (var j = 0; j < space.Rows.Dimensions; j++)
        {
            Wide spread = space.Scales.ScaledSpread(j);
            sum += kind == DistanceKind.Manhattan ? spread : spread * spread;
        }

        return kind switch
        {
            DistanceKind.Manhattan => sum * Math.Sqrt(2),
            DistanceKind.Euclidean => (sum * 2).Sqrt(),
            _ => sum * 2,
        };
    }

    /// <summary>The weighted mean of the distances, as a fraction of the farthest.</summary>
    [MethodImpl(Hot.Path)]
    private double WeightedFraction(Wide farthest)
    {
        for (var i = 0; i < k; i++)
        {
            // An index in the lowest bits gives equal distances different ranks.
            _fractions[i] = (_distances[i] / farthest).ToDouble();
            _keys[i] = (BitConverter.DoubleToInt64Bits(_fractions[i]) & ~IndexBits) + i;
        }

        var sum = 0.0;
        for (var i = 0; i < k; i++)
        {
            var key = Vector512.Create(_keys[i]);
            var rank = 0UL;
            foreach (var keys in MemoryMarshal.Cast<long, Vector512<long>>(_keys))
            {
                rank += ulong.PopCount(Vector512.LessThanOrEqual(keys, key).ExtractMostSignificantBits());
            }

            sum += _fractions[i] / (int)rank;
        }

        return sum / _harmonicSum;
    }
}
