using System.Diagnostics;
using System.Diagnostics.CodeAnalysis;
using System.Threading.Channels;
using Ldof.Formats.Events;
using Ldof.Pipeline;

namespace Ldof.Kafka.Consuming;

/// <summary>
/// Gathers the consumer thread's records into batches, and holds those that the graph has no room for yet.
/// </summary>
[SuppressMessage("Design", "CA1001", Justification = "Every batch is handed on to the graph, whose sink ends it.")]
internal sealed class BatchQueue(BatchSizer size, ChannelWriter<RecordBatch<OwnedPartition>> graph)
{
    private readonly Queue<RecordBatch<OwnedPartition>> _ready = [];
    private RecordBatch<OwnedPartition>? _open;
    private long _openUntil;
    private long _heldSince;

    public bool HasReady => _ready.Count > 0;

    /// <summary>For how long the graph has taken nothing of what is ready.</summary>
    public TimeSpan HeldFor => HasReady ? Stopwatch.GetElapsedTime(_heldSince) : TimeSpan.Zero;

    /// <param name="start">The partition's offset before the record.</param>
    /// <param name="end">That after it.</param>
    public void Add(OwnedPartition partition, in RawRecord record, long start, long end)
    {
        if (_open is null || _open.Partition != partition || start >= _openUntil)
        {
            Close();
            _open = new RecordBatch<OwnedPartition>(partition, size.Next) { Start = start };
            _openUntil = partition.NextChangeAfter(start);
            partition.BeginWith(record);
        }

        _open.Add(record);
        _open.End = end;
        if (_open.IsFull)
        {
            Close();
        }
    }

    /// <summary>Has the stages take the partition's restored state over, though no record may come.</summary>
    public void AddFirst(OwnedPartition partition) => AddEmpty(new(partition, limit: 0));

    /// <summary>Has the stages let go of the partition's state.</summary>
    public void AddLast(OwnedPartition partition) => AddEmpty(new(partition, limit: 0) { IsLast = true });

    public void AddMarker(OwnedPartition partition, long offset, TimeSpan? idleFor = null)
    {
        partition.ExpectCheckpoint(offset);
        AddEmpty(new(partition, limit: 0) { IsMarker = true, Start = offset, End = offset, IdleFor = idleFor });
    }

    /// <summary>Ends the open batch, however small it is.</summary>
    public void Close()
    {
        if (_open is not null)
        {
            _heldSince = HasReady ? _heldSince : Stopwatch.GetTimestamp();
            _ready.Enqueue(_open);
            _open = null;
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

    private void AddEmpty(RecordBatch<OwnedPartition> batch)
    {
        Close();
        _open = batch;
        Close();
    }

    private bool WaitForRoom(TimeSpan wait)
    {
        using var giveUp = new CancellationTokenSource();
        var found = graph.WaitToWriteAsync(giveUp.Token).AsTask().Wait(wait);
        giveUp.Cancel();
        return found;
    }
}
