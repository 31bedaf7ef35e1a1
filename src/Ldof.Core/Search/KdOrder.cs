using System.Numerics;
using System.Runtime.CompilerServices;
using Ldof.Core.Numerics;

namespace Ldof.Core.Search;

/// <summary>
/// Orders points as the leaves of a k-d tree: halve at the median of the widest feature, and again in each half.
/// Cuts fall on the edges of <see cref="BoxTree"/>'s nodes, so each node covers one cell.
/// </summary>
internal static class KdOrder
{
    private const int Sample = 24;

    /// <param name="points">Floats, one point after another, with room for a vector to overhang the last.</param>
    /// <param name="order">Receives the points' indices in the low half of each number.</param>
    public static void Sort(ReadOnlySpan<float> points, int dimensions, Span<long> order)
    {
        for (var i = 0; i < order.Length; i++)
        {
            order[i] = i;
        }

        Split(points, dimensions, order);
    }

    [MethodImpl(Hot.Path)]
    private static void Split(ReadOnlySpan<float> points, int dimensions, Span<long> order)
    {
        if (order.Length <= Group.Size)
        {
            return;
        }

        var feature = Widest(points, dimensions, order, hop: (int)(order.Length * 0.382), hops: Sample);
        if (feature < 0 && (feature = Widest(points, dimensions, order, hop: 1, hops: order.Length)) < 0)
        {
            return;
        }

        foreach (ref var entry in order)
        {
            // Flipping a negative float's other bits makes floats order as integers.
            var bits = BitConverter.SingleToInt32Bits(points[((int)entry * dimensions) + feature]);
            entry = ((long)(bits ^ ((bits >> 31) & int.MaxValue)) << 32) | (uint)entry;
        }

        var child = (long)Group.Size;
        while (child * BoxTree.Fanout < order.Length)
        {
            child *= BoxTree.Fanout;
        }

        var half = (int)((order.Length + child) / (2 * child) * child);
        Selection.Place(order, half);
        Split(points, dimensions, order[..half]);
        Split(points, dimensions, order[half..]);
    }

    /// <summary>
    /// The feature that varies most along a walk through the points, or -1 if none does. Summing fourth roots of the
    /// differences keeps a few outliers from drawing cuts to a feature in which the rest are alike.
    /// </summary>
    [MethodImpl(Hot.Path)]
    private static int Widest(ReadOnlySpan<float> points, int dimensions, ReadOnlySpan<long> order, int hop, int hops)
    {
        var widest = -1;
        var width = 0f;
        for (var first = 0; first < dimensions; first += Vector<float>.Count)
        {
            var spreads = Vector<float>.Zero;
            var previous = new Vector<float>(points[(((int)order[0] * dimensions) + first)..]);
            for (var (i, left) = (hop, hops); left > 0; left--, i += hop)
            {
                i -= i < order.Length ? 0 : order.Length;
                var next = new Vector<float>(points[(((int)order[i] * dimensions) + first)..]);
                spreads += Vector.SquareRoot(Vector.SquareRoot(Vector.Abs(next - previous)));
                previous = next;
            }

            for (var j = first; j < Math.Min(dimensions, first + Vector<float>.Count); j++)
            {
                if (spreads[j - first] > width)
                {
                    widest = j;
                    width = spreads[j - first];
                }
            }
        }

        return widest;
    }
}
