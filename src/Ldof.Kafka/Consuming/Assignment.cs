using System.Diagnostics;
using Confluent.Kafka;
using Ldof.Core.Keys;
using Ldof.Pipeline.Watching;

namespace Ldof.Kafka.Consuming;

/// <summary>One spell of owning one partition, as the consumer thread sees it. Only that thread changes it.</summary>
internal class Assignment : IDisposable
{
    /// <summary>About 64 MB, which bounds the memory that a checkpoint takes on a backlog of many keys.</summary>
    private const long MostUnsavedValues = 8 << 20;

    /// <summary>Each takes tens of bytes, which in all partitions together must not cost a key its place.</summary>
    private const int FreeBytesPerValue = 500;

    private readonly CancellationTokenSource _owned = new();
    private readonly long _assignedAt = Stopwatch.GetTimestamp();
    private readonly Task<OwnedPartition> _opening;
    private readonly IConsumer<byte[]?, byte[]?> _consumer;
    private readonly PartitionCursor _cursor;
    private TimeSpan? _restoreTime;
    private IdleTimer? _idle;
    private Shortage? _shortage;
    private long _markedOffset = -1;
    private long? _markedAt;

    public Assignment(
        TopicPartition input, IConsumer<byte[]?, byte[]?> consumer, PartitionOpener opener, Committer committer)
    {
        Input = input;
        Opener = opener;
        _consumer = consumer;
        _cursor = new PartitionCursor(input);
        _opening = opener.OpenAsync(input, committer, _owned.Token);
    }

    public TopicPartition Input { get; }

    /// <summary>Null while it is being restored.</summary>
    public OwnedPartition? Partition { get; private set; }

    public bool IsReading => _cursor.IsReading;

    public long NextOffset
    {
        get => _cursor.NextOffset;
        set => _cursor.NextOffset = value;
    }

    public long EndAskedAt { get; private set; }

    /// <summary>Whether a new owner would repeat nothing that this one has read.</summary>
    public bool IsSaved => Partition is null || NextOffset <= Partition.Saved;

    public bool IsCommitted => Partition is null || (IsSaved && Partition.Saving.IsCompleted);

    public PartitionStatus Status => new(
        Input.Topic,
        Input.Partition.Value,
        Partition is null || High < 0 ? null : Math.Max(0, High - Partition.Processed),
        Partition?.CheckpointAge ?? TimeSpan.Zero,
        _restoreTime,
        Partition?.Processed - Partition?.ReadFrom);

    protected PartitionOpener Opener { get; }

    /// <summary>The last known end; -1 while unknown.</summary>
    protected long High { get; set; } = -1;

    /// <summary>
    /// True once, when the restore has just ended. Throws what a restore or a checkpoint failed with.
    /// </summary>
    public bool TryOpen()
    {
        if (Partition is { Saving.IsFaulted: true })
        {
            Partition.Saving.GetAwaiter().GetResult();
        }

        if (Partition is not null || !_opening.IsCompleted)
        {
            return false;
        }

        Partition = _opening.GetAwaiter().GetResult();
        NextOffset = Partition.ReadFrom;
        _markedOffset = NextOffset == Partition.AlertFrom && !Partition.HasHandover ? NextOffset : -1;
        _markedAt = Partition.HasHandover ? null : Stopwatch.GetTimestamp();
        _restoreTime = Stopwatch.GetElapsedTime(_assignedAt);
        OnOpened(Partition);
        return true;
    }

    public virtual void SetReading(bool wanted) => _cursor.SetReading(wanted && Partition is not null, _consumer);

    public virtual void UpdateEnd(bool ask)
    {
        try
        {
            EndAskedAt = ask ? Stopwatch.GetTimestamp() : EndAskedAt;
            High = Math.Max(High, ask ? Opener.EndOf(Input) : _consumer.GetWatermarkOffsets(Input).High);
        }
        catch (KafkaException)
        {
            // The last known end stands.
        }
    }

    /// <summary>
    /// Sends a marker if one is due. None is while windows are refilled, as the old state must stand till then.
    /// </summary>
    /// <param name="interval">Null for the last one, which does not wait its turn.</param>
    public void Checkpoint(BatchQueue queue, TimeSpan? interval)
    {
        if (Partition is null || NextOffset == _markedOffset || NextOffset < Partition.AlertFrom)
        {
            return;
        }

        var isDue = _markedAt is not { } last || Stopwatch.GetElapsedTime(last) >= interval
            || Partition.UnsavedValues > Math.Min(MostUnsavedValues, Opener.Memory.Free / FreeBytesPerValue);
        if (interval is null || (isDue && Partition.Saving.IsCompletedSuccessfully))
        {
            Mark(queue, idleFor: null);
        }
    }

    /// <summary>Sends a marker for each new shortage, so that an idle partition also drops its share.</summary>
    public void CheckMemory(BatchQueue queue)
    {
        if (Opener.Memory.Shortage is { } shortage && shortage != _shortage && NextOffset >= Partition?.AlertFrom)
        {
            _shortage = shortage;
            Mark(queue, idleFor: null);
        }
    }

    /// <summary>Sends a marker that tells the detectors of a silence, if one is due.</summary>
    public void CheckIdle(BatchQueue queue)
    {
        if (Partition is { Silences.Count: > 0, Saving.IsCompletedSuccessfully: true }
            && NextOffset >= Partition.AlertFrom
            && (_idle ??= new(Partition.Silences)).Due(NextOffset, IsAtEnd) is { } idleFor)
        {
            Mark(queue, idleFor);
        }
    }

    /// <summary>
    /// Ends the ownership. The source is not disposed, as work still in the graph goes on asking its token.
    /// </summary>
    public virtual void Dispose() => _owned.Cancel();

    protected virtual void OnOpened(OwnedPartition partition)
    {
    }

    protected virtual void BeforeMarker()
    {
    }

    /// <summary>Asks the broker, since an outage or an open transaction brings no records either.</summary>
    protected virtual bool IsAtEnd()
    {
        try
        {
            return Opener.EndOf(Input) <= NextOffset;
        }
        catch (KafkaException)
        {
            return false;
        }
    }

    private void Mark(BatchQueue queue, TimeSpan? idleFor)
    {
        _markedOffset = NextOffset;
        _markedAt = Stopwatch.GetTimestamp();
        BeforeMarker();
        queue.AddMarker(Partition!, NextOffset, idleFor);
    }
}
