using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Ldof.Core.Numerics;

namespace Ldof.Core.Search;

/// <summary>
/// A block of consecutive points, regrouped so that near ones share a group, under a tree of bounding boxes with 16
/// children a node. It never changes. The boxes follow the axes, so they hold however the scales move.
/// </summary>
internal sealed class BoxTree
{
    public const int Fanout = Lanes.Ints;

    /// <summary>The points under a node of the lowest level.</summary>
    public const int NodeSize = Fanout * Group.Size;

    /// <summary>The label of the lanes that fill up the last group. No shift brings it into a set.</summary>
    private const int Filler = int.MinValue / 2;

    private readonly int _stride;

    /// <param name="first">The sequence number of the first row.</param>
    public BoxTree(in Rows rows, long first, Frame frame)
    {
        First = first;
        Count = rows.Count;
        _stride = Group.Size * rows.Dimensions;
        Labels = new int[Group.For(Count) * Group.Size];
        Floats = new float[Labels.Length * rows.Dimensions];
        Arrange(rows, frame);

        List<float[]> levels = [Enclose(Floats)];
        while (levels[^1].Length > _stride)
        {
            levels.Add(Enclose(levels[^1]));
        }

        Levels = [Floats, .. levels];
    }

    public long First { get; }

    public int Count { get; }

    public long End => First + Count;

    /// <summary>The points, in groups.</summary>
    public float[] Floats { get; }

    /// <summary>For each lane of each group, which of the block's rows it is.</summary>
    public int[] Labels { get; }

    /// <summary>
    /// Level 0 is the points. Group i of each further level is a node: the low and the high corners of the boxes
    /// around groups 16 i to 16 i + 15 of the level below. The last level is the root alone.
    /// </summary>
    public float[][] Levels { get; }

    [MethodImpl(Hot.Path)]
    private void Arrange(in Rows rows, Frame frame)
    {
        var dimensions = rows.Dimensions;
        var points = ArrayPool<float>.Shared.Rent((Count * dimensions) + Lanes.Ints);
        var order = ArrayPool<long>.Shared.Rent(Count);
        for (var i = 0; i < Count; i++)
        {
            frame.Write(rows, i, points.AsSpan(i * dimensions));
        }

        KdOrder.Sort(points, dimensions, order.AsSpan(0, Count));
        for (var slot = 0; slot < Labels.Length; slot++)
        {
            // Fillers repeat the last point, so they do not stretch its box.
            var label = (int)order[Math.Min(slot, Count - 1)];
            Labels[slot] = slot < Count ? label : Filler;
            var point = points.AsSpan(label * dimensions, dimensions);
            var floats = Floats.AsSpan(Group.IndexOf(slot, dimensions));
            for (var j = 0; j < point.Length; j++)
            {
                floats[j * Group.Size] = point[j];
            }
        }

        ArrayPool<float>.Shared.Return(points);
        ArrayPool<long>.Shared.Return(order);
    }

    /// <summary>The level above. A node's corners are a group like any other, so one loop serves all levels.</summary>
    [MethodImpl(Hot.Path)]
    private float[] Enclose(float[] level)
    {
        var children = level.Length / _stride;
        var boxes = Lanes.RoundUp(children, Fanout);
        var nodes = new float[boxes / Fanout * _stride];
        for (var box = 0; box < boxes; box++)
        {
            var child = level.AsSpan(Math.Min(box, children - 1) * _stride, _stride);
            var corners = nodes.AsSpan((box / Fanout * _stride) + (box % Fanout));
            for (var column = 0; column < _stride; column += Group.Size)
            {
                var first = Vector512.Create<float>(child[column..]);
                var second = Vector512.Create<float>(child[(column + Fanout)..]);
                corners[column] = Least(Vector512.MinNative(first, second));
                corners[column + Fanout] = -Least(-Vector512.MaxNative(first, second));
            }
        }

        return nodes;
    }

    [MethodImpl(Hot.Inline)]
    private static float Least(Vector512<float> lanes)
    {
        var eight = Vector256.MinNative(lanes.GetLower(), lanes.GetUpper());
        var four = Vector128.MinNative(eight.GetLower(), eight.GetUpper());
        return float.MinNative(float.MinNative(four[0], four[1]), float.MinNative(four[2], four[3]));
    }
}
