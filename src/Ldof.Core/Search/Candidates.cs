using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Ldof.Core.Numerics;

namespace Ldof.Core.Search;

internal enum Shortcut { None, Copies, Fallback }

/// <summary>The points that may still be among the k nearest, with their estimates, in the order met.</summary>
internal sealed class Candidates(int k, Probe probe)
{
    private const int Never = int.MaxValue;

    private readonly Vector512<int>[] _buckets = new Vector512<int>[((5 * k / 2) + Lanes.Ints - 1) / Lanes.Ints];
    private int[] _estimates = [];
    private int[] _positions = [];
    private int _points;
    private int _self;
    private int _reviewAt;
    private bool _stopAtCopies;

    public int Count { get; private set; }

    /// <summary>A point estimated above this is not wanted.</summary>
    public int Limit { get; private set; }

    public ReadOnlySpan<int> Estimates => _estimates.AsSpan(0, Count);

    public ReadOnlySpan<int> Positions => _positions.AsSpan(0, Count);

    /// <summary>Why the search ended before it had seen every place, if it did.</summary>
    public Shortcut Shortcut { get; private set; }

    /// <summary>Starts gathering the points that can be among a point's k nearest.</summary>
    public void StartNearest(int points, int self, bool stopAtCopies)
    {
        _points = points;
        _self = self;
        _stopAtCopies = stopAtCopies;
        _reviewAt = 2 * k;
        Limit = Probe.Unlimited;
        Count = 0;
        Shortcut = Shortcut.None;
    }

    /// <summary>Starts gathering every point estimated at or below a limit.</summary>
    public void StartWithin(int points, int self, int limit)
    {
        StartNearest(points, self, stopAtCopies: false);
        _reviewAt = Never;
        Limit = limit;
    }

    /// <summary>Takes in the near points of some groups. A point's position is its label plus the shift.</summary>
    /// <param name="chosen">One bit for each of up to 64 groups, set for those to look at.</param>
    [MethodImpl(Hot.Path)]
    public void Scan(ReadOnlySpan<float> groups, ReadOnlySpan<int> labels, int shift, ulong chosen = ulong.MaxValue)
    {
        Reserve(Count + labels.Length);
        ref var floats = ref MemoryMarshal.GetReference(groups[..(labels.Length * probe.Dimensions)]);
        ref var label = ref MemoryMarshal.GetReference(labels);
        var estimates = new Packing(_estimates);
        var positions = new Packing(_positions);
        var query = probe;
        var count = Count;
        var dimensions = probe.Dimensions;
        var limit = Vector512.Create(Limit);
        var shifts = Vector512.Create(shift);
        var points = Vector512.Create((uint)_points);
        var self = Vector512.Create(_self);
        for (chosen &= ulong.MaxValue >> (64 - (labels.Length / Group.Size)); chosen != 0; chosen &= chosen - 1)
        {
            var i = BitOperations.TrailingZeroCount(chosen) * Group.Size;
            query.ToPoints(ref Unsafe.Add(ref floats, i * dimensions), out var first, out var second);
            if (Packing.IsCheap || Vector512.LessThanOrEqualAny(Vector512.Min(first, second), limit))
            {
                var at = Vector512.LoadUnsafe(ref label, (uint)i) + shifts;
                var wanted = Wanted(first, at, limit, points, self);
                estimates.Append(first, wanted, count);
                count = positions.Append(at, wanted, count);

                at = Vector512.LoadUnsafe(ref label, (uint)i + Lanes.Ints) + shifts;
                wanted = Wanted(second, at, limit, points, self);
                estimates.Append(second, wanted, count);
                count = positions.Append(at, wanted, count);
            }
        }

        Count = count;
    }

    /// <summary>Takes in the near points of a set that lies whole in one flat block, as the only step.</summary>
    [MethodImpl(Hot.Path)]
    public void ScanWhole(in PointSpace space)
    {
        // With every estimate in its place, the limit can be set before any position is written.
        Reserve(_points + (2 * Group.Size));
        var estimates = _estimates;
        var first = space.Sketch.Flat!.Estimate(probe, space.From, _points, estimates);
        estimates.AsSpan(0, first).Fill(KthEstimate.Padding);
        estimates[first + _self] = KthEstimate.Padding;
        Count = first + _points;
        var all = Vectors();
        var bound = _reviewAt == Never ? Limit : Bound(all);
        Limit = Math.Min(Limit, probe.Widen(bound));

        var positions = new Packing(_positions);
        var limit = Vector512.Create(Limit);
        var at = Vector512<int>.Indices - Vector512.Create(first);
        var count = 0;
        foreach (var lanes in all)
        {
            count = positions.Append(at, Vector512.LessThanOrEqual(lanes, limit), count);
            at += Vector512.Create(Lanes.Ints);
        }

        Count = count;
        var kept = EndsAtCopies(bound, space) ? [] : Positions;
        for (var i = 0; i < kept.Length; i++)
        {
            estimates[i] = estimates[first + kept[i]];
        }
    }

    /// <summary>Lowers the limit if enough points have come in. Returns whether the search should go on.</summary>
    [MethodImpl(Hot.Inline)]
    public bool Review(in PointSpace space) => Count < _reviewAt || ReviewNow(space);

    /// <summary>Drops all that cannot be among the k nearest. Returns the k-th estimate.</summary>
    [MethodImpl(Hot.Inline)]
    public int Settle() => DropBeyond(KthEstimate.Find(Vectors(), k, spare: 0));

    /// <summary>Whether the search may end because k candidates are copies of the query.</summary>
    [MethodImpl(Hot.Inline)]
    public bool EndsAtCopies(int bound, in PointSpace space)
    {
        if (bound == 0 && _stopAtCopies && space.Rows.CountCopies(_self, Positions, k) == k)
        {
            Shortcut = Shortcut.Copies;
        }

        return Shortcut == Shortcut.Copies;
    }

    /// <summary>Lanes outside the set hold points that have left it, or that another thread is writing.</summary>
    [MethodImpl(Hot.Inline)]
    private static Vector512<int> Wanted(
        Vector512<int> values, Vector512<int> at, Vector512<int> limit, Vector512<uint> points, Vector512<int> self) =>
        Vector512.LessThanOrEqual(values, limit)
        & Vector512.LessThan(at.AsUInt32(), points).AsInt32()
        & ~Vector512.Equals(at, self);

    [MethodImpl(Hot.Path)]
    private bool ReviewNow(in PointSpace space)
    {
        var bound = DropBeyond(Bound(Vectors()));

        // Ties cannot be thinned out. Waiting until the list has doubled keeps the total work linear.
        _reviewAt = 2 * Count;
        if (!EndsAtCopies(bound, space) && Count > 8 * k && probe.IsBlurred(bound)
            && space.Sketch.Fallback is not null && space.Sketch.Record.IsTooBlurred(_points))
        {
            Shortcut = Shortcut.Fallback;
        }

        return Shortcut == Shortcut.None;
    }

    /// <summary>A value a little above the k-th estimate, which is cheaper to find than that itself.</summary>
    [MethodImpl(Hot.Inline)]
    private int Bound(ReadOnlySpan<Vector512<int>> values)
    {
        if (values.Length > 2 * _buckets.Length)
        {
            KthEstimate.Fold(values, _buckets);
            values = _buckets;
        }

        return KthEstimate.Find(values, k, spare: (k / 8) + 1);
    }

    [MethodImpl(Hot.Inline)]
    private void Reserve(int count)
    {
        if (count + Lanes.Ints > _estimates.Length)
        {
            Array.Resize(ref _estimates, (count * 3 / 2) + Lanes.Ints);
            Array.Resize(ref _positions, _estimates.Length);
        }
    }

    [MethodImpl(Hot.Inline)]
    private ReadOnlySpan<Vector512<int>> Vectors()
    {
        Vector512.Create(KthEstimate.Padding).CopyTo(_estimates, Count);
        return MemoryMarshal.Cast<int, Vector512<int>>(_estimates.AsSpan(0, Count + Lanes.Ints - 1));
    }

    /// <summary>Relies on the padding that <see cref="Vectors"/> wrote.</summary>
    [MethodImpl(Hot.Path)]
    private int DropBeyond(int threshold)
    {
        Limit = Math.Min(Limit, probe.Widen(threshold));
        var estimates = new Packing(_estimates);
        var positions = new Packing(_positions);
        var limit = Vector512.Create(Limit);
        var end = (uint)Count;
        var count = 0;
        for (var i = 0u; i < end; i += Lanes.Ints)
        {
            var values = Vector512.LoadUnsafe(ref Lanes.Start(_estimates), i);
            var at = Vector512.LoadUnsafe(ref Lanes.Start(_positions), i);
            var near = Vector512.LessThanOrEqual(values, limit);
            estimates.Append(values, near, count);
            count = positions.Append(at, near, count);
        }

        Count = count;
        return threshold;
    }
}
