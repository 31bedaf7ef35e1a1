using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using Ldof.Core.Batches;
using Ldof.Core.Methods;
using Ldof.Core.Numerics;
using Ldof.Core.Options;
using Ldof.Core.State;
using Ldof.Core.Windows;

namespace Ldof.Core.Engine;

/// <summary>The second stage, from points to neighbourhoods. It owns the windows of one shard of the keys.</summary>
internal sealed class WindowIndex(DetectorDefinition detector, int shard, int shards)
{
    private readonly ConcurrentQueue<ViewArena> _idleArenas = [];
    private readonly PerPartition<(OwnedState State, IWindows Windows)> _partitions = new(partition =>
    {
        var state = partition.Opening.ForStage(slot => ShardOf(partition, slot, shards) == shard);
        return (state, MethodChoice.For(detector).OpenWindows(state));
    });

    /// <summary>The shards that have anything to do with a batch.</summary>
    public static IEnumerable<int> ShardsOf(Points points, int shards)
    {
        var involved = new bool[shards];
        Array.Fill(involved, points.End is not { Checkpoint: null, Forgotten: [] } || points.Context.IsLast);
        foreach (ref readonly var point in points.Order.Keys == 1 ? points.All[..1] : points.All)
        {
            involved[ShardOf(points.Context.Partition, point.Window.Slot, shards)] = true;
        }

        return Enumerable.Range(0, shards).Where(each => involved[each]);
    }

    [MethodImpl(Hot.Path)]
    public ShardNeighbourhoods Index(Points points)
    {
        var (state, windows) = _partitions.For(points.Context);
        var all = points.All;
        using var places = new PooledList<int>(all.Length);
        foreach (var place in points.Order.Places)
        {
            if (ShardOf(points.Context.Partition, all[place].Window.Slot, shards) == shard)
            {
                places.Add() = place;
            }
        }

        var arena = _idleArenas.TryDequeue(out var idle) ? idle : new ViewArena();
        var found = windows.Add(points, places.Items, arena);
        points.End.ApplyTo(state);
        return new ShardNeighbourhoods(found, arena, _idleArenas);
    }

    /// <summary>
    /// The choice changes no result. The partition counts, so that topics without keys spread out too.
    /// </summary>
    private static int ShardOf(DetectorPartition partition, int slot, int shards) =>
        (int)((uint)(slot + (partition.Number ?? 0)) % (uint)shards);
}

/// <summary>One shard's part of a batch, with the memory that its views point into.</summary>
internal sealed record ShardNeighbourhoods(
    INeighbourhoods Found, ViewArena Arena, ConcurrentQueue<ViewArena> IdleArenas) : IDisposable
{
    public void Dispose()
    {
        Found.Dispose();
        Arena.Reset();
        IdleArenas.Enqueue(Arena);
    }
}
