using System.Runtime.CompilerServices;

namespace Ldof.Core.Keys;

/// <summary>
/// Keeps all the keys of a process within its memory. It goes by what the heap really holds, so it changes no result
/// while there is room. Once that is nearly full, no new key is taken, and as the others grow, those with the fewest
/// events make way. Any thread may call.
/// </summary>
/// <param name="bytes">The most that the heap may hold.</param>
/// <param name="used">What it holds after a collection of a generation, or of none.</param>
internal sealed class MemoryLimit(long bytes, Func<int?, long> used)
{
    /// <summary>So many batches pass before every stage has let go of the keys that were dropped.</summary>
    public const int BatchesToSettle = 4;

    /// <summary>A small heap has no room for the gaps that a collection in the background leaves.</summary>
    private const long QuickToCompact = 1_500_000_000;

    private readonly Lock _lock = new();

    /// <summary>A table that is no longer in use goes in the collection that comes before each count.</summary>
    private readonly ConditionalWeakTable<EvictionOrder, object?> _tables = [];

    /// <summary>Room for batches, checkpoints and the collector, and to grow between two looks.</summary>
    private readonly long _reserve =
        Math.Min(Math.Min(bytes * 6 / 10, 60_000_000 + (bytes / 4)), 200_000_000 + (bytes / 20));

    private volatile Shortage? _shortage;
    private volatile bool _isFull;
    private int _settling;

    /// <summary>What the keys may take.</summary>
    public long ForKeys => bytes - _reserve;

    /// <summary>Garbage counts as used.</summary>
    public long Free => bytes - used(null);

    /// <summary>Whether so little is used that no batch could fill the rest.</summary>
    public bool IsAmple => used(null) < bytes / 8;

    public bool IsFull => _isFull;

    /// <summary>What each table is to drop, once; null while nothing is.</summary>
    public Shortage? Shortage => _shortage;

    /// <summary>In a container, the runtime allows the heap three quarters of the limit.</summary>
    public static MemoryLimit OfThisProcess() => new(GC.GetGCMemoryInfo().TotalAvailableMemoryBytes, UsedAfter);

    public void Register(EvictionOrder table) => _tables.AddOrUpdate(table, null);

    /// <summary>Comes before each batch that may take more memory.</summary>
    public void Look()
    {
        lock (_lock)
        {
            if (_settling > 0 && --_settling > 0)
            {
                return;
            }

            // A whole collection takes seconds on a large heap, so it is the last resort.
            var (full, alarm) = (ForKeys - (_reserve / 8), bytes - (_reserve / 2));
            if (_shortage is null && (used(null) < alarm || used(1) < alarm))
            {
                _isFull &= used(null) > full;
                return;
            }

            var live = used(GC.MaxGeneration);
            _isFull = live > full;
            _shortage = live > ForKeys + (_reserve / 8) ? Shortage.Of(1 - ((double)ForKeys / live), CountKeys()) : null;
            _settling = _shortage is null ? 0 : BatchesToSettle;
        }
    }

    private static long UsedAfter(int? generation)
    {
        if (generation == GC.MaxGeneration && GC.GetTotalMemory(forceFullCollection: false) > QuickToCompact)
        {
            CollectInBackground();
        }
        else if (generation is { } collected)
        {
            GC.Collect(collected, GCCollectionMode.Forced, blocking: true, compacting: true);
        }

        return GC.GetTotalMemory(forceFullCollection: false);
    }

    /// <summary>A worker whose threads all stand still for seconds would doubt its place in the group.</summary>
    private static void CollectInBackground()
    {
        var before = GC.GetGCMemoryInfo().Index;
        while (GC.GetGCMemoryInfo(GCKind.Background).Index <= before
            && GC.GetGCMemoryInfo(GCKind.FullBlocking).Index <= before)
        {
            GC.Collect(GC.MaxGeneration, GCCollectionMode.Forced, blocking: false);
            Thread.Sleep(10);
        }
    }

    private long[] CountKeys() =>
        [.. Enumerable.Range(0, EvictionOrder.Tiers).Select(tier => _tables.Sum(table => (long)table.Key.In(tier)))];
}
