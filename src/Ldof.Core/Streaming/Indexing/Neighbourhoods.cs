using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using Ldof.Core.Monitoring.Indexing;
using Ldof.Core.Numerics;
using Ldof.Core.Streaming.Keys;
using Ldof.Core.Streaming.Preparing;
using Ldof.Core.Windows;

namespace Ldof.Core.Streaming.Indexing;

/// <summary>What the index shards make of a batch, and the input of a scorer.</summary>
internal sealed record Neighbourhoods(Points Points, ShardNeighbourhoods[] Shards) : IDisposable
{
    /// <summary>Lets the windows reuse what the views read, so batches must be disposed of in order.</summary>
    public void Dispose()
    {
        foreach (var shard in Shards)
        {
            shard.Release(Points);
        }

        Points.Dispose();
    }
}

/// <summary>One shard's part of a batch, with each key's neighbourhoods together and in order.</summary>
internal sealed class ShardNeighbourhoods(int capacity, ConcurrentQueue<ViewArena> idleArenas)
{
    public PooledList<Neighbourhood> Due { get; } = new(capacity);

    /// <summary>In place of those under the monitor, for each point that it can judge.</summary>
    public PooledList<(int Point, MonitorView View)> Monitored { get; } = new(0);

    public ViewArena Arena { get; } = idleArenas.TryDequeue(out var arena) ? arena : new();

    [MethodImpl(Hot.Path)]
    public void Release(Points points)
    {
        // Releasing a window's view releases its earlier ones too.
        KeyHandle? released = null;
        for (var i = Due.Count - 1; i >= 0; i--)
        {
            if (points.All[Due[i].Point].Window is var key && key != released)
            {
                Due[i].View.Release();
                released = key;
            }
        }

        foreach (ref readonly var monitored in Monitored.Items)
        {
            monitored.View.Release();
        }

        Monitored.Dispose();
        Due.Dispose();
        Arena.Reset();
        idleArenas.Enqueue(Arena);
    }
}
