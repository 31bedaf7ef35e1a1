using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Ldof.Core.Numerics;

namespace Ldof.Core.Search;

/// <summary>
/// Leads a search through a sketch, likely places first. Its steps return false once the candidates want no more.
/// </summary>
internal sealed class SketchWalk(Probe probe, Candidates candidates)
{
    /// <summary>Only one walk in so many goes on the record, as all threads share it.</summary>
    private const int RecordEvery = 31;

    private const int LaneBits = BoxTree.Fanout - 1;

    private readonly int[] _inOrder = [.. Enumerable.Range(0, BoxTree.NodeSize)];
    private bool _leading;
    private int _walks;
    private int _visited;

    [MethodImpl(Hot.Path)]
    public void Walk(in PointSpace space)
    {
        var sketch = space.Sketch;
        var trees = space.Sketch.Trees;
        if (trees.Length == 0)
        {
            candidates.ScanWhole(space);
            return;
        }

        // A large tree gives a low limit for the least work, and if the data drifts the newest points lower it more.
        var lead = trees.Length - 1;
        while (trees[lead].Count < trees[0].Count)
        {
            lead--;
        }

        _leading = true;
        _visited = 0;
        var goOn = Visit(trees[lead], space) && ScanNewest(space);
        _leading = false;
        for (var i = trees.Length - 1; goOn && i >= 0; i--)
        {
            goOn = i == lead || Visit(trees[i], space);
        }

        if (++_walks == RecordEvery)
        {
            _walks = 0;
            sketch.Record.NoteWalk(_visited, Group.For(space.Rows.Count));
        }
    }

    /// <summary>Beside trees, the flat block holds at most a node's worth of points and does not wrap round.</summary>
    [MethodImpl(Hot.Inline)]
    private bool ScanNewest(in PointSpace space)
    {
        if (space.Sketch.Flat is { } flat)
        {
            var shift = (int)(flat.First - space.From);
            candidates.Scan(flat.Floats, _inOrder.AsSpan(0, Group.For(space.Rows.Count - shift) * Group.Size), shift);
        }

        return candidates.Review(space);
    }

    [MethodImpl(Hot.Inline)]
    private bool Visit(BoxTree tree, in PointSpace space) =>
        tree.End <= space.From || Descend(tree, tree.Levels.Length - 1, node: 0, space);

    /// <summary>Visits the children of a node whose boxes are within the limit.</summary>
    [MethodImpl(Hot.Path)]
    private bool Descend(BoxTree tree, int level, int node, in PointSpace space)
    {
        var stride = Group.Size * probe.Dimensions;
        var children = Vector512.Create((tree.Levels[level - 1].Length / stride) - (node * BoxTree.Fanout));
        var lanes = Vector512<int>.Indices;
        var none = Vector512.Create(KthEstimate.Padding);

        // Each estimate carries its lane in its lowest bits, so one minimum gives both.
        var boxes = (probe.ToBoxes(ref tree.Levels[level][node * stride]) & Vector512.Create(~LaneBits)) | lanes;
        boxes = Vector512.ConditionalSelect(Vector512.LessThan(lanes, children), boxes, none);

        // Nearest first while that still lowers the limit much. After that, the order in memory is faster.
        while ((candidates.Limit == Probe.Unlimited || (level > 1 && _leading))
            && Lanes.Min(boxes) is var nearest && nearest <= (candidates.Limit | LaneBits))
        {
            boxes = Vector512.ConditionalSelect(Vector512.Equals(boxes, Vector512.Create(nearest)), none, boxes);
            if (!VisitChildren(tree, level, node, 1UL << (nearest & LaneBits), space))
            {
                return false;
            }
        }

        var near = Vector512.LessThanOrEqual(boxes, Vector512.Create(candidates.Limit | LaneBits));
        var chosen = near.ExtractMostSignificantBits();
        return chosen == 0 || VisitChildren(tree, level, node, chosen, space);
    }

    [MethodImpl(Hot.Inline)]
    private bool VisitChildren(BoxTree tree, int level, int node, ulong chosen, in PointSpace space)
    {
        if (level > 1)
        {
            var goOn = true;
            var first = node * BoxTree.Fanout;
            for (; goOn && chosen != 0; chosen &= chosen - 1)
            {
                goOn = Descend(tree, level - 1, first + BitOperations.TrailingZeroCount(chosen), space);
            }

            return goOn;
        }

        var slot = node * BoxTree.NodeSize;
        var labels = tree.Labels.AsSpan(slot, Math.Min(BoxTree.NodeSize, tree.Labels.Length - slot));
        candidates.Scan(tree.Floats.AsSpan(slot * probe.Dimensions), labels, (int)(tree.First - space.From), chosen);
        _visited += BitOperations.PopCount(chosen);
        return candidates.Review(space);
    }
}
