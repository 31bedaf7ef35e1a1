using System.Runtime.CompilerServices;
using Ldof.Core.Numerics;

namespace Ldof.Core.Search;

/// <summary>
/// Finds the true k nearest points. Float estimates settle all but those too close to the k-th to call, and the exact
/// distance settles these, so the answer does not depend on the sketch. Each thread needs its own.
/// </summary>
internal sealed class NeighbourSearch
{
    private readonly int _k;
    private readonly Probe _probe;
    private readonly Candidates _candidates;
    private readonly SketchWalk _walk;
    private readonly Shortlist _shortlist = new();
    private readonly int[] _unsorted;
    private readonly int[] _sorted;

    public NeighbourSearch(int k, DistanceKind distance)
    {
        _k = k;
        Metric = new Metric(distance);
        _probe = new Probe(distance);
        _candidates = new Candidates(k, _probe);
        _walk = new SketchWalk(_probe, _candidates);
        _unsorted = new int[Lanes.RoundUp(k, PositionSort.Batch)];
        _sorted = new int[k];
    }

    /// <summary>The distance in the space that was searched last.</summary>
    public Metric Metric { get; }

    /// <summary>The positions of a point's k nearest others, ascending. They last until the next search.</summary>
    /// <param name="stopAtCopies">
    /// Allows an empty answer for a point with k exact copies, which saves looking at all of them for the earliest.
    /// </param>
    [MethodImpl(Hot.Path)]
    public ReadOnlySpan<int> Nearest(in PointSpace space, int position, bool stopAtCopies)
    {
        Metric.Use(space.Scales.Divisors);
        _probe.Aim(space.Sketch.Frame, space.Rows, position, Metric.Weights);
        _candidates.StartNearest(space.Rows.Count, position, stopAtCopies);
        _walk.Walk(space);
        if (_candidates.Shortcut != Shortcut.None)
        {
            return _candidates.Shortcut == Shortcut.Copies ? [] : FromExactTree(space, position, stopAtCopies);
        }

        var kth = _candidates.Settle();
        if (_candidates.EndsAtCopies(kth, space))
        {
            return [];
        }

        if (_candidates.Count > _k)
        {
            DecideCloseCalls(space, position, kth);
        }
        else if (space.Sketch.Trees.Length == 0)
        {
            // A scan meets points in order.
            return _candidates.Positions;
        }
        else
        {
            _candidates.Positions.CopyTo(_unsorted);
        }

        return Sorted(space.Rows);
    }

    /// <summary>The distance from a point to the nearest that differs from it, given that to one such.</summary>
    [MethodImpl(Hot.Path)]
    public Wide Gap(in PointSpace space, int position, Wide atMost)
    {
        var rows = space.Rows;
        _probe.Aim(space.Sketch.Frame, rows, position, Metric.Weights);
        _candidates.StartWithin(rows.Count, position, _probe.Cover(atMost));
        _walk.Walk(space);
        foreach (var other in _candidates.Positions)
        {
            if (!rows.Same(other, position))
            {
                atMost = Wide.Min(atMost, Metric.Distance(rows, other, position));
            }
        }

        return atMost;
    }

    [MethodImpl(Hot.Path)]
    private void DecideCloseCalls(in PointSpace space, int position, int kth)
    {
        var rows = space.Rows;
        var estimates = _candidates.Estimates;
        var positions = _candidates.Positions;
        var surelyBelow = _probe.Narrow(kth);
        var found = 0;
        for (var i = 0; i < estimates.Length; i++)
        {
            _unsorted[found] = positions[i];
            found += estimates[i] < surelyBelow ? 1 : 0;
        }

        if (_probe.IsBlurred(kth))
        {
            space.Sketch.Record.NoteBlur(estimates.Length - found);
        }

        _shortlist.Start(_k - found);
        for (var i = 0; i < estimates.Length; i++)
        {
            if (estimates[i] >= surelyBelow)
            {
                _shortlist.Offer(positions[i], Metric.Distance(rows, positions[i], position));
            }
        }

        _shortlist.CopyTo(_unsorted.AsSpan(found));
    }

    private ReadOnlySpan<int> FromExactTree(in PointSpace space, int position, bool stopAtCopies)
    {
        _shortlist.Start(_k);
        if (space.Sketch.Fallback!.Value.Search(position, Metric, _shortlist, stopAtCopies))
        {
            return [];
        }

        _shortlist.CopyTo(_unsorted);
        return Sorted(space.Rows);
    }

    [MethodImpl(Hot.Inline)]
    private int[] Sorted(in Rows rows)
    {
        rows.Prefetch(_unsorted.AsSpan(0, _k));
        PositionSort.Sort(_unsorted, _sorted);
        return _sorted;
    }
}
