using System.Runtime.CompilerServices;
using Ldof.Core.Numerics;
using Ldof.Core.Search;

namespace Ldof.Core.Scoring;

/// <summary>Scores one point against its set, for streams and files alike. Each thread needs its own.</summary>
internal sealed class PointScorer(ScoringOptions options)
{
    private readonly PairTerms? _pairs = options.Distance is DistanceKind.Euclidean or DistanceKind.Manhattan
        ? new PairTerms(options.K, options.Distance == DistanceKind.Manhattan)
        : null;

    private readonly Blend? _blend = options.Method == ScoreMethod.Blend ? new Blend(options.K) : null;

    public NeighbourSearch Search { get; } = new(
        options.K, options.Distance == DistanceKind.Mahalanobis ? DistanceKind.Squared : options.Distance);

    /// <summary>The score by any method but LOF, which needs the whole set and gets its LDOF here.</summary>
    [MethodImpl(Hot.Path)]
    public PointScore Score(in PointSpace space, int position)
    {
        var near = Search.Nearest(space, position, stopAtCopies: true);
        if (near.IsEmpty)
        {
            return default;
        }

        // Worked out first, as the rule for duplicates searches again and overwrites the neighbours.
        var distance = options.Method == ScoreMethod.Knn
            ? Farthest(space.Rows, position, near)
            : _blend?.Remoteness(space, position, near, Search.Metric) ?? default;
        var ldof = Ldof(space, position, near);
        return options.Method switch
        {
            ScoreMethod.Knn => ldof with { Score = distance.ToDouble() },
            ScoreMethod.Blend => ldof with { Score = Blend.Score(distance, ldof.Score) },
            _ => ldof,
        };
    }

    /// <summary>The distance to the farthest of the neighbours just found.</summary>
    public Wide Farthest(in Rows rows, int position, ReadOnlySpan<int> near)
    {
        Wide farthest = default;
        foreach (var neighbour in near)
        {
            farthest = Wide.Max(farthest, Search.Metric.Distance(rows, neighbour, position));
        }

        return farthest;
    }

    [MethodImpl(Hot.Inline)]
    private PointScore Ldof(in PointSpace space, int position, ReadOnlySpan<int> near)
    {
        var weights = Search.Metric.Weights;
        var (outer, inner) = _pairs?.Of(space.Rows, position, near, weights)
            ?? CentroidTerms.Of(space.Rows, position, near, weights);

        // A Euclidean distance has been through its square, so the square is what must be in range.
        var safe = options.Distance == DistanceKind.Euclidean
            ? Metric.IsSafe(outer * outer) && Metric.IsSafe(inner * inner)
            : Metric.IsSafe(outer) && Metric.IsSafe(inner);
        return safe
            ? new PointScore(Math.Min(outer / inner, double.MaxValue), outer, inner)
            : CarefulLdof(space, position, near);
    }

    /// <summary>For duplicates, and for terms beyond the range of a double.</summary>
    [MethodImpl(Hot.Path)]
    private PointScore CarefulLdof(in PointSpace space, int position, ReadOnlySpan<int> near)
    {
        var rows = space.Rows;
        var metric = Search.Metric;
        var k = near.Length;
        if (rows.CountCopies(near[0], near, k) == k)
        {
            return AmongCopies(space, position, near[0]);
        }

        Wide outer = default, inner = default;
        for (var i = 0; i < k; i++)
        {
            outer += metric.Distance(rows, near[i], position);
            foreach (var earlier in near[..i])
            {
                inner += metric.Distance(rows, near[i], earlier);
            }
        }

        outer = outer / k;
        inner = inner / (k * (k - 1) / 2);
        return new PointScore((outer / inner).ToDouble(), outer.ToDouble(), inner.ToDouble());
    }

    /// <summary>
    /// All k neighbours are one point, so they have no spread. It is taken as if one of them lay at the nearest point
    /// that differs: k - 1 of the k (k - 1) / 2 pairs would then be that gap apart, a mean of 2 gap / k.
    /// </summary>
    private PointScore AmongCopies(in PointSpace space, int position, int copy)
    {
        var outer = Search.Metric.Distance(space.Rows, copy, position);
        if (outer.IsZero)
        {
            return default;
        }

        var gap = Search.Gap(space, copy, atMost: outer);
        var half = options.K / 2.0;
        return new PointScore((outer / gap * half).ToDouble(), outer.ToDouble(), (gap / half).ToDouble());
    }
}
