using System.Diagnostics;
using System.Runtime.CompilerServices;
using Ldof.Core.Batches;
using Ldof.Core.Numerics;
using Ldof.Formats.Events;

namespace Ldof.Pipeline;

/// <summary>Consecutive records of one partition, which ride along beside the detectors to the sink.</summary>
/// <param name="limit">The most records that it should take.</param>
internal sealed class RecordBatch<TPartition>(TPartition partition, int limit) : IDisposable
    where TPartition : InputPartition
{
    private readonly PooledList<RawRecord> _records = new(limit);
    private int _bytes;
    private int _lastFound;

    public event Action? Disposed;

    public TPartition Partition => partition;

    public int Limit => limit;

    public long StartedAt { get; } = Stopwatch.GetTimestamp();

    /// <summary>The partition's offset before the batch.</summary>
    public long Start { get; init; }

    /// <summary>The offset from which reading would resume after it.</summary>
    public long End { get; set; }

    /// <summary>Asks for a checkpoint after the last record.</summary>
    public bool IsMarker { get; init; }

    /// <summary>For how long the partition, read to its end, has had no record; null unless that is news.</summary>
    public TimeSpan? IdleFor { get; init; }

    /// <summary>No batch of this partition follows.</summary>
    public bool IsLast { get; init; }

    public ReadOnlySpan<RawRecord> Records => _records.Items;

    public int Bytes => _bytes;

    /// <summary>The most that a detector has read from its records, once they are decoded.</summary>
    public int Events { get; set; }

    public bool IsFull => _records.Count >= limit || _bytes >= partition.BatchBytes;

    /// <summary>Room up to the limit, for a reader to fill and then tell <see cref="Advance"/> of.</summary>
    public Span<RawRecord> Room => _records.Reserve(limit - _records.Count);

    public void Add(in RawRecord record)
    {
        _records.Add() = record;
        _bytes += record.Value.Count + (record.Key?.Length ?? 0);
    }

    [MethodImpl(Hot.Path)]
    public void Advance(int count)
    {
        _records.Advance(count);
        foreach (ref readonly var record in Records[^count..])
        {
            _bytes += record.Value.Count;
        }
    }

    /// <summary>Quick for records that are asked for in their order.</summary>
    public RawRecord At(long position)
    {
        while (Records[_lastFound].Position != position)
        {
            _lastFound = (_lastFound + 1) % _records.Count;
        }

        return Records[_lastFound];
    }

    public void Dispose()
    {
        _records.Dispose();
        Disposed?.Invoke();
    }
}
