using System.Diagnostics;
using Confluent.Kafka;
using Ldof.Pipeline.Watching;

namespace Ldof.Kafka.Consuming;

/// <summary>One spell of owning one partition, as the consumer thread sees it. Only that thread changes it.</summary>
internal class Assignment : IDisposable
{
    /// <summary>About 64 MB, which bounds the memory that a checkpoint takes on a backlog of many keys.</summary>
    private const long MostUnsavedValues = 8 << 20;

    private static readonly TimeSpan AskTimeout = TimeSpan.FromMilliseconds(300);

    private readonly CancellationTokenSource _owned = new();
    private readonly long _assignedAt = Stopwatch.GetTimestamp();
    private readonly Task<OwnedPartition> _opening;
    private readonly PartitionCursor _cursor;
    private TimeSpan? _restoreTime;
    private IdleTimer? _idle;
    private long _markedOffset = -1;
    private long _markedAt;

    public Assignment(TopicPartition input, PartitionOpener opener, Committer committer)
    {
        Input = input;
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
        _restoreTime);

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
        _markedOffset = NextOffset == Partition.AlertFrom ? NextOffset : -1;
        (_markedAt, _restoreTime) = (Stopwatch.GetTimestamp(), Stopwatch.GetElapsedTime(_assignedAt));
        OnOpened(Partition);
        return true;
    }

    public virtual void SetReading(bool wanted, IConsumer<byte[]?, byte[]?> consumer) =>
        _cursor.SetReading(wanted && Partition is not null, consumer);

    public virtual void UpdateEnd(IConsumer<byte[]?, byte[]?> consumer, bool ask)
    {
        try
        {
            EndAskedAt = ask ? Stopwatch.GetTimestamp() : EndAskedAt;
            var marks = ask ? consumer.QueryWatermarkOffsets(Input, AskTimeout) : consumer.GetWatermarkOffsets(Input);
            High = Math.Max(High, marks.High.Value);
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

        var isDue = Stopwatch.GetElapsedTime(_markedAt) >= interval
            || Partition.UnsavedValues > MostUnsavedValues;
        if (interval is null || (isDue && Partition.Saving.IsCompletedSuccessfully))
        {
            Mark(queue, idleFor: null);
        }
    }

    /// <summary>Sends a marker that tells the detectors of a silence, if one is due.</summary>
    public void CheckIdle(BatchQueue queue, IConsumer<byte[]?, byte[]?> consumer)
    {
        if (Partition is { Silences.Count: > 0, Saving.IsCompletedSuccessfully: true }
            && NextOffset >= Partition.AlertFrom
            && (_idle ??= new(Partition.Silences)).Due(NextOffset, () => IsAtEnd(consumer)) is { } idleFor)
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

    /// <summary>Asks the broker, since one that is away sends no records either.</summary>
    protected virtual bool IsAtEnd(IConsumer<byte[]?, byte[]?> consumer)
    {
        try
        {
            return consumer.QueryWatermarkOffsets(Input, AskTimeout).High <= NextOffset;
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
