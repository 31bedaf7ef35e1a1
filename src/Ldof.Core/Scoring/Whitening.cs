using System.Runtime.CompilerServices;
using Ldof.Core.Numerics;
using Ldof.Core.Scaling;

namespace Ldof.Core.Scoring;

/// <summary>
/// Maps points so that their squared distance is the Mahalanobis distance of the originals. With z the standardised
/// point and L L' the features' correlation matrix, that is y = inverse(L) z.
/// </summary>
internal static class Whitening
{
    /// <summary>Added to the correlation matrix's diagonal, so it has an inverse even if features repeat.</summary>
    private const double Ridge = 1e-6;

    [MethodImpl(Hot.Path)]
    public static (Rows Rows, Scales Scales) Of(in Rows rows)
    {
        var deviations = MovingScale.Of(rows, ScaleKind.Standard).Divisors.ToArray();
        var points = Standardise(rows, deviations);
        var dimensions = rows.Dimensions;
        var factor = Correlations(points, dimensions);
        Factorise(factor);
        for (var start = 0; start < points.Length; start += dimensions)
        {
            Solve(factor, points.AsSpan(start, dimensions));
        }

        return (Rows.CopyOf(points, dimensions), new Scales([.. deviations.Select(s => s > 0 ? 1.0 : 0)]));
    }

    [MethodImpl(Hot.Path)]
    private static double[] Standardise(in Rows rows, double[] deviations)
    {
        var points = new double[rows.Count * rows.Dimensions];
        var column = new double[rows.Count];
        for (var j = 0; j < rows.Dimensions; j++)
        {
            if (deviations[j] == 0)
            {
                continue;
            }

            // Offsets from the median stay precise beside a glitch, which would drag the mean away.
            rows.CopyColumn(j, column);
            var median = Selection.Place<double>(column, column.Length / 2);
            for (var i = 0; i < rows.Count; i++)
            {
                var value = rows[i][j];
                var size = (Wide.Between(value, median) / deviations[j]).ToDouble();
                points[(i * rows.Dimensions) + j] = value < median ? -size : size;
            }
        }

        return points;
    }

    /// <summary>The lower triangle. A median is within one deviation of the mean, so little cancels.</summary>
    [MethodImpl(Hot.Path)]
    private static double[][] Correlations(double[] points, int dimensions)
    {
        var matrix = Enumerable.Range(1, dimensions).Select(length => new double[length]).ToArray();
        var means = new double[dimensions];
        var count = points.Length / dimensions;
        for (var start = 0; start < points.Length; start += dimensions)
        {
            for (var a = 0; a < dimensions; a++)
            {
                var row = matrix[a];
                var share = points[start + a] / count;
                means[a] += share;
                for (var b = 0; b < row.Length; b++)
                {
                    row[b] += share * points[start + b];
                }
            }
        }

        for (var a = 0; a < dimensions; a++)
        {
            for (var b = 0; b <= a; b++)
            {
                matrix[a][b] -= means[a] * means[b];
            }
        }

        return matrix;
    }

    /// <summary>Cholesky's method, in place, on the matrix with its ridge.</summary>
    private static void Factorise(double[][] matrix)
    {
        foreach (var row in matrix)
        {
            var before = row.AsSpan(..^1);
            Solve(matrix, before);
            row[^1] = Math.Sqrt(Math.Max(row[^1] - Dot(before, before), 0) + Ridge);
        }
    }

    /// <summary>Replaces z by the y for which L y = z.</summary>
    [MethodImpl(Hot.Path)]
    private static void Solve(double[][] factor, Span<double> point)
    {
        for (var a = 0; a < point.Length; a++)
        {
            point[a] = (point[a] - Dot(point[..a], factor[a])) / factor[a][a];
        }
    }

    [MethodImpl(Hot.Inline)]
    private static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        var sum = 0.0;
        for (var i = 0; i < a.Length; i++)
        {
            sum += a[i] * b[i];
        }

        return sum;
    }
}
