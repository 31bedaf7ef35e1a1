using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Ldof.Core.Numerics;

namespace Ldof.Core.Search;

/// <summary>Sorts a few distinct numbers without branching: each goes to the count of smaller ones.</summary>
internal static class PositionSort
{
    /// <summary>The numbers ranked in one pass. The source array's length must be a multiple of it.</summary>
    public const int Batch = 4 * Lanes.Ints;

    /// <summary>The work is quadratic, so beyond this an ordinary sort wins.</summary>
    private const int Most = 512;

    [MethodImpl(Hot.Path)]
    public static void Sort(int[] source, Span<int> sorted)
    {
        var values = source.AsSpan(0, sorted.Length);
        if (values.Length > Most)
        {
            values.CopyTo(sorted);
            sorted.Sort();
            return;
        }

        Span<int> ranks = stackalloc int[Batch];
        for (var start = 0; start < values.Length; start += Batch)
        {
            var a = Vector512.Create(source, start);
            var b = Vector512.Create(source, start + 16);
            var c = Vector512.Create(source, start + 32);
            var d = Vector512.Create(source, start + 48);
            Vector512<int> belowA = default, belowB = default, belowC = default, belowD = default;
            foreach (var value in values)
            {
                // The difference is negative, and its top bit set, in the lanes that this value is smaller than.
                var other = Vector512.Create(value);
                belowA += (other - a) >>> 31;
                belowB += (other - b) >>> 31;
                belowC += (other - c) >>> 31;
                belowD += (other - d) >>> 31;
            }

            belowA.CopyTo(ranks);
            belowB.CopyTo(ranks[16..]);
            belowC.CopyTo(ranks[32..]);
            belowD.CopyTo(ranks[48..]);
            var batch = values.Slice(start, Math.Min(Batch, values.Length - start));
            for (var i = 0; i < batch.Length; i++)
            {
                sorted[ranks[i]] = batch[i];
            }
        }
    }
}
