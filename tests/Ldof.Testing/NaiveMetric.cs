using Ldof.Core;

namespace Ldof.Testing;

/// <summary>A set's scales and distance, worked out the obvious way.</summary>
internal sealed class NaiveMetric
{
    private readonly IReadOnlyList<double[]> _points;
    private readonly ScoringOptions _options;
    private readonly double[][]? _inverseCorrelations;

    public NaiveMetric(IReadOnlyList<double[]> points, ScoringOptions options)
    {
        var mahalanobis = options.Distance == DistanceKind.Mahalanobis;
        (_points, _options) = (points, mahalanobis ? options with { Scale = ScaleKind.Standard } : options);
        Scales = [.. Features.Select(j => Scale(j, _options.Scale))];
        _inverseCorrelations = mahalanobis ? Invert(Correlations()) : null;
    }

    public double[] Scales { get; }

    private IEnumerable<int> Features => Enumerable.Range(0, _points[0].Length);

    public double Distance(double[] x, double[] y)
    {
        if (_inverseCorrelations is { } inverse)
        {
            return Features.Sum(a => Features.Sum(b => Offset(x, y, a) * inverse[a][b] * Offset(x, y, b)));
        }

        // Eight running sums and then the rest, as the product adds them, so that a tie rounds the same way in both.
        Span<double> s = stackalloc double[8];
        var j = 0;
        for (; j < x.Length / 8 * 8; j++)
        {
            s[j % 8] += Term(Offset(x, y, j));
        }

        var sum = s[0] + s[1] + (s[2] + s[3]) + (s[4] + s[5] + (s[6] + s[7]));
        for (; j < x.Length; j++)
        {
            sum += Term(Offset(x, y, j));
        }

        return Root(sum);
    }

    /// <summary>The length of an offset of sqrt(2) spreads in every feature.</summary>
    public double TypicalDistance() => Root(Features.Sum(j =>
        Term(Math.Sqrt(2) * (_options.Scale == ScaleKind.None ? Scale(j, ScaleKind.Robust) : Math.Sign(Scales[j])))));

    /// <summary>Gauss-Jordan elimination. A positive definite matrix needs no pivoting.</summary>
    private static double[][] Invert(double[][] matrix)
    {
        var size = matrix.Length;
        var rows = matrix.Select((row, a) => row.Concat(row.Select((_, b) => a == b ? 1.0 : 0)).ToArray()).ToArray();
        for (var pivot = 0; pivot < size; pivot++)
        {
            var unit = rows[pivot].Select(value => value / rows[pivot][pivot]).ToArray();
            rows = [.. rows.Select((row, a) => a == pivot ? unit : [.. row.Zip(unit, (v, u) => v - (row[pivot] * u))])];
        }

        return [.. rows.Select(row => row[size..])];
    }

    private double Offset(double[] x, double[] y, int j) => Scales[j] == 0 ? 0 : (x[j] - y[j]) * (1 / Scales[j]);

    private double Term(double offset) =>
        _options.Distance == DistanceKind.Manhattan ? Math.Abs(offset) : offset * offset;

    private double Root(double sum) => _options.Distance == DistanceKind.Euclidean ? Math.Sqrt(sum) : sum;

    private double[][] Correlations()
    {
        var centre = Features.Select(j => _points.Average(p => p[j])).ToArray();
        double Entry(int a, int b) =>
            _points.Average(p => Offset(p, centre, a) * Offset(p, centre, b)) + (a == b ? 1e-6 : 0);
        return [.. Features.Select(a => Features.Select(b => Entry(a, b)).ToArray())];
    }

    private double Scale(int feature, ScaleKind kind)
    {
        var values = _points.Select(p => p[feature]).ToArray();
        Array.Sort(values);
        if (kind == ScaleKind.None)
        {
            return values[0] == values[^1] ? 0 : 1;
        }

        var t = (values.Length - 1) / 20;
        var middle = (values[^(t + 1)] - values[t]) / 3.29;
        if (kind == ScaleKind.Robust && middle > 0)
        {
            return middle;
        }

        var mean = values.Average(v => v - values[0]);
        return Math.Sqrt(values.Average(v => Math.Pow(v - values[0] - mean, 2)));
    }
}
