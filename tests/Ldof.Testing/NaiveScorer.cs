using Ldof.Core;
using Ldof.Core.Scoring;

namespace Ldof.Testing;

/// <summary>The scores exactly as docs/score.md defines them, with no regard for speed.</summary>
internal static class NaiveScorer
{
    public static PointScore Score(IReadOnlyList<double[]> points, int index, ScoringOptions options) =>
        new NaiveSet(points, options).Score(index);

    public static PointScore[] ScoreAll(IReadOnlyList<double[]> points, ScoringOptions options) =>
        [.. Enumerable.Range(0, points.Count).Select(new NaiveSet(points, options).Score)];
}
