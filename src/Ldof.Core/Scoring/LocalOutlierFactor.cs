using Ldof.Core.Numerics;
using Ldof.Core.Search;

namespace Ldof.Core.Scoring;

/// <summary>
/// LOF (Breunig, Kriegel, Ng and Sander, 2000) over exactly k neighbours. Each step needs the one before it done for
/// every point. Each searches afresh, as keeping k neighbours a point would take more memory than the points do.
/// </summary>
internal sealed class LocalOutlierFactor(PointSpace space, int k)
{
    private readonly Wide[] _kDistances = new Wide[space.Rows.Count];

    /// <summary>Each point's mean reachability distance, the inverse of its density.</summary>
    private readonly Wide[] _reaches = new Wide[space.Rows.Count];

    public void FindKDistance(PointScorer scorer, int position) => _kDistances[position] =
        scorer.Farthest(space.Rows, position, scorer.Search.Nearest(space, position, stopAtCopies: true));

    public void FindReach(PointScorer scorer, int position)
    {
        Wide sum = default;
        foreach (var neighbour in scorer.Search.Nearest(space, position, stopAtCopies: true))
        {
            sum += Wide.Max(_kDistances[neighbour], Distance(scorer, neighbour, position));
        }

        _reaches[position] = sum / k;
    }

    /// <summary>The mean ratio of the point's reach to its neighbours'. A point with k copies scores 0.</summary>
    public double Score(PointScorer scorer, int position)
    {
        if (_reaches[position].IsZero)
        {
            return 0;
        }

        // Copied, as looking for a gap searches again.
        Span<int> near = stackalloc int[k];
        scorer.Search.Nearest(space, position, stopAtCopies: false).CopyTo(near);
        var sum = default(Wide);
        var copy = -1;
        var copyReach = default(Wide);
        foreach (var neighbour in near)
        {
            // A neighbour with k copies would be infinitely dense. It gets the spread that LDOF gives it: 2 gap / k.
            if (_reaches[neighbour].IsZero && (copy < 0 || !space.Rows.Same(copy, neighbour)))
            {
                copy = neighbour;
                copyReach = scorer.Search.Gap(space, copy, atMost: Distance(scorer, copy, position)) / (k / 2.0);
            }

            sum += _reaches[position] / (_reaches[neighbour].IsZero ? copyReach : _reaches[neighbour]);
        }

        return (sum / k).ToDouble();
    }

    private Wide Distance(PointScorer scorer, int a, int b) => scorer.Search.Metric.Distance(space.Rows, a, b);
}
