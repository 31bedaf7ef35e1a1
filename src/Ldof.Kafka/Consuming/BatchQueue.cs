using System.Diagnostics;
using System.Threading.Channels;
using Ldof.Actors.Batches;
using Ldof.Formats.Events;

namespace Ldof.Kafka.Consuming;

/// <summary>
/// Gathers the consumer thread's records into batches, and holds those that the graph has no room for yet.
/// </summary>
internal sealed class BatchQueue(BatchPool batches, ChannelWriter<Batch> graph)
{
    private readonly Queue<Batch> _ready = [];
    private Batch? _open;
    private int _openBytes;
    private long _heldSince;

    public bool HasReady => _ready.Count > 0;

    /// <summary>For how long the graph has taken nothing of what is ready.</summary>
    public TimeSpan HeldFor => HasReady ? Stopwatch.GetElapsedTime(_heldSince) : TimeSpan.Zero;

    public void Add(OwnedPartition partition, in RawRecord record)
    {
        var muted = record.Position < partition.AlertFrom;
        if (_open is null || _open.Partition != partition || _open.IsMuted != muted)
        {
            Close();
            _open = batches.Rent(partition);
            _open.IsMuted = muted;
        }

        _open.Records[_open.Count++] = record;
        _openBytes += record.Value.Count + (record.Key?.Length ?? 0);
        if (_open.Count >= _open.Limit || _openBytes >= BatchPool.MaxBytes)
        {
            Close();
        }
    }

    public void AddMarker(OwnedPartition partition, long offset)
    {
        Close();
        partition.ExpectCheckpoint(offset);
        _open = batches.Rent(partition);
        _open.CheckpointAt = offset;
        Close();
    }

    /// <summary>Ends the open batch, however small it is.</summary>
    public void Close()
    {
        if (_open is not null)
        {
            _heldSince = HasReady ? _heldSince : Stopwatch.GetTimestamp();
            _ready.Enqueue(_open);
            (_open, _openBytes) = (null, 0);
        }
    }

    /// <summary>Hands over what is ready, waiting up to the given time for each to find room.</summary>
    public void Flush(TimeSpan wait)
    {
        while (_ready.TryPeek(out var batch) && (graph.TryWrite(batch) || (WaitForRoom(wait) && graph.TryWrite(batch))))
        {
            _ready.Dequeue();
            _heldSince = Stopwatch.GetTimestamp();
        }
    }

    private bool WaitForRoom(TimeSpan wait)
    {
        using var giveUp = new CancellationTokenSource();
        var found = graph.WaitToWriteAsync(giveUp.Token).AsTask().Wait(wait);
        giveUp.Cancel();
        return found;
    }
}
