using System.Runtime.CompilerServices;
using Ldof.Core.Numerics;

namespace Ldof.Core.Batches;

/// <summary>
/// A batch's points with each key's together, and in their order. Thousands of windows do not fit the processor's
/// cache, and fetching one costs several times the scoring, so it is fetched once for all its points.
/// </summary>
internal sealed class KeyOrder(int capacity) : IDisposable
{
    private readonly PooledList<int> _places = new(capacity);

    public int Keys { get; private set; }

    /// <summary>Places in the batch.</summary>
    public ReadOnlySpan<int> Places => _places.Items;

    /// <param name="lastPlaces">Scratch for each slot, which need not be cleared between batches.</param>
    [MethodImpl(Hot.Path)]
    public void Group(ReadOnlySpan<Point> points, ref int[] lastPlaces)
    {
        using var firsts = new PooledList<int>(points.Length);
        using var links = new PooledList<int>(points.Length);
        var next = links.Reserve(points.Length);
        for (var i = 0; i < points.Length; i++)
        {
            var key = points[i].Window;
            if (key.Slot >= lastPlaces.Length)
            {
                Array.Resize(ref lastPlaces, (2 * key.Slot) + 1);
            }

            // For a key's first point here the place is from an earlier batch, and cannot pass this test.
            var last = lastPlaces[key.Slot];
            if (last < i && points[last].Window == key)
            {
                next[last] = i;
            }
            else
            {
                firsts.Add() = i;
            }

            lastPlaces[key.Slot] = i;
            next[i] = -1;
        }

        Keys = firsts.Count;
        foreach (var first in firsts.Items)
        {
            for (var i = first; i >= 0; i = next[i])
            {
                _places.Add() = i;
            }
        }
    }

    public void Dispose() => _places.Dispose();
}
