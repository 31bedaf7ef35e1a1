using Ldof.Core;
using Ldof.Core.Scoring;

namespace Ldof.Accuracy.Paper;

/// <summary>One set of points whose outliers are known.</summary>
internal sealed class Trial(IEnumerable<double[]> normal, IReadOnlyList<double[]> outliers)
{
    // Outliers come last, so that no tie is settled in their favour.
    private readonly double[] _rows = [.. normal.Concat(outliers).SelectMany(point => point)];

    /// <summary>The paper's measure: the share of true outliers among the top n, with n the number of them.</summary>
    public double Precision(ScoringOptions options)
    {
        var scores = new PointSet(_rows, outliers[0].Length, options).ScoreAll(threads: 1);
        return Enumerable.Range(0, scores.Length)
            .OrderByDescending(position => scores[position].Score)
            .Take(outliers.Count)
            .Average(position => position >= scores.Length - outliers.Count ? 1.0 : 0);
    }
}
