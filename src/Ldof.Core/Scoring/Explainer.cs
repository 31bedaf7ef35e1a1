using System.Runtime.CompilerServices;
using Ldof.Core.Numerics;

namespace Ldof.Core.Scoring;

/// <summary>Compares a point with the centroid of its neighbours, feature by feature.</summary>
internal static class Explainer
{
    [MethodImpl(Hot.Path)]
    public static Explanation Explain(in Rows rows, ReadOnlySpan<double> scales, int position, int[] near)
    {
        var expected = new double[scales.Length];
        var used = scales.ToArray();
        var parts = new Wide[scales.Length];
        var values = new double[near.Length];
        Wide total = default;
        for (var j = 0; j < scales.Length; j++)
        {
            for (var i = 0; i < near.Length; i++)
            {
                values[i] = rows[near[i]][j];
            }

            var (mean, offset) = Centre(values, rows[position][j]);
            expected[j] = mean;
            if (scales[j] == 0 || (scales[j] == 1 && IsConstant(rows, j)))
            {
                used[j] = 0;
                continue;
            }

            parts[j] = offset / scales[j] * (offset / scales[j]);
            total += parts[j];
        }

        var shares = total.IsZero ? EvenShares(used) : Array.ConvertAll(parts, part => (part / total).ToDouble());
        return new Explanation(expected, shares, used, near);
    }

    /// <summary>The values' mean, and how far a point is from it.</summary>
    [MethodImpl(Hot.Path)]
    private static (double Mean, Wide Offset) Centre(double[] values, double point)
    {
        // Offsets from one of the values keep the digits of 1.7e9 +- 0.1, and give equal values back exactly.
        var anchor = values[0];
        var shift = 0.0;
        var plainMean = 0.0;
        foreach (var value in values)
        {
            shift += value - anchor;
            plainMean += value / values.Length;
        }

        shift /= values.Length;
        var offset = point - anchor - shift;
        if (double.IsFinite(offset) && double.IsFinite(anchor + shift))
        {
            return (anchor + shift, Math.Abs(offset));
        }

        plainMean = Math.Clamp(plainMean, values.Min(), values.Max());
        return (plainMean, Wide.Between(point, plainMean));
    }

    /// <summary>Without scaling, a constant feature has the scale 1 like any other.</summary>
    private static bool IsConstant(in Rows rows, int feature)
    {
        var same = 1;
        while (same < rows.Count && rows[same][feature] == rows[0][feature])
        {
            same++;
        }

        return same == rows.Count;
    }

    /// <summary>A point on the centroid has no distance to share out, so the features that vary share alike.</summary>
    private static double[] EvenShares(double[] scales)
    {
        var varying = scales.Count(scale => scale > 0);
        return Array.ConvertAll(scales, scale => varying == 0 ? 1.0 / scales.Length : scale > 0 ? 1.0 / varying : 0);
    }
}
