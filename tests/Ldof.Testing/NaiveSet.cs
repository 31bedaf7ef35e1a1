using Ldof.Core;
using Ldof.Core.Scoring;

namespace Ldof.Testing;

/// <summary>A set of points with its neighbours and scores, each worked out the obvious way.</summary>
internal sealed class NaiveSet(IReadOnlyList<double[]> points, ScoringOptions options)
{
    private readonly int _k = options.K;
    private readonly int[]?[] _neighbours = new int[points.Count][];

    public NaiveMetric Metric { get; } = new(points, options);

    public PointScore Score(int index) => Score(index, Neighbours(index));

    /// <summary>The score if these were the neighbours, for a test that lets a tie fall either way.</summary>
    public PointScore Score(int index, int[] near)
    {
        var outer = near.Average(x => Distance(index, x));
        if (outer == 0)
        {
            return default;
        }

        var inner = near.Sum(x => near.Sum(y => Distance(x, y))) / (_k * (_k - 1));
        inner = inner > 0 ? inner : SpreadOfCopies(near[0]);
        var score = options.Method switch
        {
            ScoreMethod.Knn => near.Max(x => Distance(index, x)),
            ScoreMethod.Lof => near.Average(x => Reach(index) / Reach(x)),
            ScoreMethod.Blend => Blend(index, near, outer / inner),
            _ => outer / inner,
        };
        return new PointScore(score, outer, inner);
    }

    /// <summary>Nearest first. The sort is stable, so of two at the same distance the earlier wins.</summary>
    public int[] Neighbours(int index) => _neighbours[index] ??=
        [.. Enumerable.Range(0, points.Count).Where(x => x != index).OrderBy(x => Distance(index, x)).Take(_k)];

    public double Distance(int a, int b) => Metric.Distance(points[a], points[b]);

    private double SpreadOfCopies(int index) =>
        2 * Enumerable.Range(0, points.Count).Select(x => Distance(index, x)).Where(gap => gap > 0).Min() / _k;

    private double Reach(int index)
    {
        var reach = Neighbours(index).Average(x => Math.Max(Distance(x, Neighbours(x)[^1]), Distance(index, x)));
        return reach > 0 ? reach : SpreadOfCopies(index);
    }

    private double Blend(int index, int[] near, double ldof)
    {
        var weighted = near.Select(x => Distance(index, x)).Order().Select((r, i) => r / (i + 1)).Sum()
            / Enumerable.Range(1, _k).Sum(i => 1.0 / i);
        var remoteness = weighted / Metric.TypicalDistance() * Math.Pow(Math.Min(1, points.Count / (20.0 * _k)), 0.25);
        return Math.Max(Math.Pow(remoteness, 0.75) * Math.Pow(ldof, 0.25), ldof / 20);
    }
}
