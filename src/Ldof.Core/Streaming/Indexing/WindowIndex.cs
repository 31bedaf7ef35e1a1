using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using Ldof.Core.Monitoring.Indexing;
using Ldof.Core.Numerics;
using Ldof.Core.Streaming.Preparing;
using Ldof.Core.Streaming.State;
using Ldof.Core.Windows;

namespace Ldof.Core.Streaming.Indexing;

/// <summary>The second stage, from points to neighbourhoods. It owns the windows of one shard of the keys.</summary>
internal sealed class WindowIndex(int shard, int shards)
{
    private readonly ConcurrentQueue<ViewArena> _idleArenas = [];

    private readonly PerPartition<Windows> _partitions = new(partition => new Windows(
        new OwnedState(partition.Opening, slot => ShardOf(partition, slot, shards) == shard),
        partition.Opening.Detector.IsMonitor));

    /// <summary>The shards that have anything to do with a batch.</summary>
    public static IEnumerable<int> ShardsOf(Points points, int shards)
    {
        var involved = new bool[shards];
        Array.Fill(involved, points.Checkpoint is not null || points.Context.IsLast || points.Forgotten.Count > 0);
        foreach (ref readonly var point in points.Order.Keys == 1 ? points.All[..1] : points.All)
        {
            involved[ShardOf(points.Context.Partition, point.Window.Slot, shards)] = true;
        }

        return Enumerable.Range(0, shards).Where(each => involved[each]);
    }

    [MethodImpl(Hot.Path)]
    public ShardNeighbourhoods Index(Points points)
    {
        var owned = _partitions.For(points.Context);
        var all = points.All;
        var found = new ShardNeighbourhoods(all.Length, _idleArenas);
        var unscored = 0;
        var unreached = 0;
        foreach (var place in points.Order.Places)
        {
            var key = all[place].Window;
            if (ShardOf(points.Context.Partition, key.Slot, shards) == shard)
            {
                var isWarm = all[place].Dimensions > 0 && owned.Add(points, place, found);
                unreached += isWarm ? 1 : 0;
                unscored += isWarm ? 0 : 1;
            }
        }

        foreach (ref readonly var window in found.Due.Items)
        {
            unreached -= window.Due;
        }

        unreached -= found.Monitored.Count;
        points.Context.Counters.Add(Counted.Unscored, unscored);
        points.Context.Counters.Add(Counted.Unreached, unreached);
        owned.State.Finish(points.Forgotten, points.Checkpoint);
        return found;
    }

    /// <summary>
    /// The choice changes no result. The partition counts, so that topics without keys spread out too.
    /// </summary>
    private static int ShardOf(DetectorPartition partition, int slot, int shards) =>
        (int)((uint)(slot + (partition.Number ?? 0)) % (uint)shards);

    private sealed record Windows(OwnedState State, bool IsMonitor)
    {
        private readonly PerKey<KeyWindow> _windows = State.Take(Sections.Window);
        private readonly PerKey<MonitorWindows> _monitors = State.Take(Sections.MonitorWindows);

        /// <returns>Whether the point's window is warm.</returns>
        public bool Add(Points points, int place, ShardNeighbourhoods found)
        {
            ref readonly var point = ref points.All[place];
            if (!IsMonitor)
            {
                return _windows[point.Window].Add(points, place, found);
            }

            var monitor = _monitors[point.Window];
            var isWarm = monitor.IsWarm;
            var view = monitor.Add(points.ValuesOf(point), point.Origin.Time, found.Arena);
            if (isWarm)
            {
                found.Monitored.Add() = (place, view);
            }

            return isWarm;
        }
    }
}
