using System.Runtime.CompilerServices;
using Ldof.Core.Numerics;
using Ldof.Core.Windows;

namespace Ldof.Core.Scoring;

/// <summary>Scores the newest point of a view, from a window of any dimension. Each thread needs its own.</summary>
internal sealed class ArrivalScorer(ScoringOptions options)
{
    private readonly PointScorer _scorer = new(options);
    private readonly bool _supported =
        options.Method != ScoreMethod.Lof && options.Distance != DistanceKind.Mahalanobis;

    [MethodImpl(Hot.Path)]
    public PointScore Score(in WindowView view) => _supported
        ? _scorer.Score(view.Space, view.Count - 1)
        : throw new NotSupportedException("LOF and the Mahalanobis distance need a still set.");

    public Explanation Explain(in WindowView view)
    {
        var space = view.Space;
        var newest = view.Count - 1;
        var near = _scorer.Search.Nearest(space, newest, stopAtCopies: false);
        return Explainer.Explain(space.Rows, space.Scales.Divisors, newest, near.ToArray());
    }
}
