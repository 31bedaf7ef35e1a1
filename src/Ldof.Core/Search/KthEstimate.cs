using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Ldof.Core.Numerics;

namespace Ldof.Core.Search;

/// <summary>
/// Finds the k-th smallest estimate by bisection. Counting a whole vector against a guess takes a cycle or two, where
/// a heap would mispredict a branch for nearly every value it takes in.
/// </summary>
internal static class KthEstimate
{
    /// <summary>Fills the unused lanes of the last vector.</summary>
    public const int Padding = int.MaxValue;

    private const int StepsPerRound = 10;

    /// <summary>A value with at least k at or below it: at most k + spare, unless ties force more.</summary>
    [MethodImpl(Hot.Path)]
    public static int Find(ReadOnlySpan<Vector512<int>> values, int k, int spare)
    {
        if (CountUpTo(values, 0) >= k)
        {
            return 0;
        }

        // Fewer than k values are at most `low`, and at least k are at most `high`.
        var low = 0;
        var high = Probe.Unlimited;
        while (true)
        {
            // Moving both ends in to real values skips empty stretches and ends a tie at once.
            low = SmallestAbove(values, low) - 1;
            high = LargestUpTo(values, high);
            if (high - low == 1)
            {
                return high;
            }

            for (var step = 0; step < StepsPerRound; step++)
            {
                var middle = low + ((high - low) >> 1);
                var surplus = CountUpTo(values, middle) - k;
                if ((uint)surplus <= (uint)spare)
                {
                    return spare == 0 ? LargestUpTo(values, middle) : middle;
                }

                var tooFew = surplus >> 31;
                low += (middle - low) & tooFew;
                high += (middle - high) & ~tooFew;
            }
        }
    }

    /// <summary>
    /// Deals the values into buckets and keeps each bucket's least. These are distinct points, so their k-th smallest
    /// is no lower than that of all the values, and with 2.5 k buckets only about 1.3 k values lie below it.
    /// </summary>
    [MethodImpl(Hot.Path)]
    public static void Fold(ReadOnlySpan<Vector512<int>> values, Span<Vector512<int>> buckets)
    {
        for (var bucket = 0; bucket < buckets.Length; bucket++)
        {
            var least = Vector512.Create(Padding);
            for (var i = bucket; (uint)i < (uint)values.Length; i += buckets.Length)
            {
                least = Vector512.Min(least, values[i]);
            }

            buckets[bucket] = least;
        }
    }

    [MethodImpl(Hot.Inline)]
    private static int CountUpTo(ReadOnlySpan<Vector512<int>> values, int limit)
    {
        var limits = Vector512.Create(limit);
        var count = 0;
        foreach (var lanes in values)
        {
            count += Lanes.CountSet(Vector512.LessThanOrEqual(lanes, limits));
        }

        return count;
    }

    // As unsigned numbers, differences on the wrong side of the limit wrap round and lose to all others.
    [MethodImpl(Hot.Inline)]
    private static int SmallestAbove(ReadOnlySpan<Vector512<int>> values, int limit)
    {
        var floor = Vector512.Create(limit + 1);
        var least = Vector512.Create((uint)int.MaxValue);
        foreach (var lanes in values)
        {
            least = Vector512.Min(least, (lanes - floor).AsUInt32());
        }

        return limit + 1 + Lanes.Min(least.AsInt32());
    }

    [MethodImpl(Hot.Inline)]
    private static int LargestUpTo(ReadOnlySpan<Vector512<int>> values, int limit)
    {
        var ceiling = Vector512.Create(limit);
        var least = Vector512.Create((uint)int.MaxValue);
        foreach (var lanes in values)
        {
            least = Vector512.Min(least, (ceiling - lanes).AsUInt32());
        }

        return limit - Lanes.Min(least.AsInt32());
    }
}
