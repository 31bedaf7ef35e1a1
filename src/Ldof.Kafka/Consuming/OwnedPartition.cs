using System.Diagnostics;
using System.Diagnostics.CodeAnalysis;
using Confluent.Kafka;
using Ldof.Core;
using Ldof.Core.Keys;
using Ldof.Core.State;
using Ldof.Formats.Events;
using Ldof.Kafka.Merging;
using Ldof.Kafka.State;
using Ldof.Pipeline;

namespace Ldof.Kafka.Consuming;

/// <summary>
/// A restored partition as its batches know it: how far it has come, and its checkpoints on their way out.
/// </summary>
[SuppressMessage("Design", "CA1001", Justification = "A token source with no timer holds nothing to release.")]
internal sealed class OwnedPartition : InputPartition
{
    private readonly Lock _gate = new();
    private readonly Queue<TaskCompletionSource<IReadOnlyList<Checkpoint?>>> _markers = [];
    private readonly CheckpointPlanner[] _planners;
    private readonly StateLog _log;
    private CancellationTokenSource _superseded = new();
    private Task _saving = Task.CompletedTask;
    private long _processed;
    private long _saved;
    private long _unsavedSince;
    private bool _hasRead;

    /// <param name="takeovers">For each detector; null for one that does not read this partition.</param>
    public OwnedPartition(
        TopicPartition input, PipelineSetup setup, IReadOnlyList<Takeover?> takeovers, StateLog log,
        CancellationToken owned)
        : base(
            input.Topic, log.Merged is null ? input.Partition.Value : RecordSource.AllPartitions, setup,
            [.. takeovers.Select(takeover => takeover?.Start)])
    {
        var readers = takeovers.OfType<Takeover>().ToList();
        _log = log;
        _planners = [.. readers.Select(reader => reader.State.Keys.Planner!)];
        Owned = owned;
        ReadFrom = readers.Min(reader => reader.Plan.ReadFrom);
        AlertFrom = Takeover.FirstAlertFrom(takeovers);
        RestoredWindows = readers.Sum(reader => reader.State.Keys.WarmWindows + reader.State.Keys.WarmingWindows);
        Silences = [.. readers.Select(reader => reader.State.Detector.Options.Silence).OfType<TimeSpan>().Distinct()];
        HasHandover = readers.Exists(reader => reader.State.Handover is not null);
        _processed = ReadFrom;
        _saved = AlertFrom;
    }

    /// <summary>Cancelled when the partition is another's. What is still in the graph is then dropped.</summary>
    public CancellationToken Owned { get; }

    /// <summary>The first offset that any detector reads.</summary>
    public long ReadFrom { get; }

    /// <summary>The first offset from which any detector sends alerts.</summary>
    public long AlertFrom { get; }

    public int RestoredWindows { get; }

    /// <summary>Whether incidents are resolved or taken back as it starts, which is to be saved at once.</summary>
    public bool HasHandover { get; }

    public required Action<InputSample> OnFirstRecord { get; init; }

    /// <summary>After how long without a record its detectors want to be told.</summary>
    public IReadOnlyList<TimeSpan> Silences { get; }

    /// <summary>Null unless this stands for a merged topic, whose offsets here are sums.</summary>
    public MergedOffsets? Merged => _log.Merged;

    /// <summary>About how many numbers await a checkpoint.</summary>
    public long UnsavedValues => _planners.Sum(planner => planner.UnsavedValues);

    /// <summary>The offset after the last record whose alerts are acknowledged.</summary>
    public long Processed => Volatile.Read(ref _processed);

    /// <summary>The offset from which a new owner would send alerts.</summary>
    public long Saved => Volatile.Read(ref _saved);

    /// <summary>Ends when every checkpoint that was asked for is saved and committed.</summary>
    public Task Saving => Volatile.Read(ref _saving);

    public TimeSpan CheckpointAge =>
        Processed > Saved ? Stopwatch.GetElapsedTime(Volatile.Read(ref _unsavedSince)) : default;

    /// <summary>Comes before any alert is sent.</summary>
    public async Task SaveOpeningAsync()
    {
        await _log.WriteOpeningAsync();
        _saving = _log.CommitAsync(_superseded.Token);
    }

    /// <summary>Called by the source as it begins a batch.</summary>
    public void BeginWith(in RawRecord record)
    {
        if (!_hasRead)
        {
            _hasRead = true;
            var source = SourceAt(record.Position);
            OnFirstRecord(InputSample.Of(source.Partition!.Value, source.Position, record));
        }
    }

    /// <summary>Called by the source as it sends a marker off.</summary>
    public void ExpectCheckpoint(long offset)
    {
        var marker =
            new TaskCompletionSource<IReadOnlyList<Checkpoint?>>(TaskCreationOptions.RunContinuationsAsynchronously);
        lock (_gate)
        {
            _markers.Enqueue(marker);
        }

        // A handover's checkpoint must not queue behind a commit that is refused until the handover is over.
        _superseded.Cancel();
        _superseded = new CancellationTokenSource();
        Volatile.Write(ref _saving, SaveAsync(_saving, marker.Task, offset, _superseded.Token));
    }

    /// <summary>
    /// Called by the sink, in order, once all alerts and dead letters before an offset are acknowledged.
    /// </summary>
    /// <param name="checkpoints">Each detector's, if this is a marker.</param>
    public void Acknowledged(long offset, IReadOnlyList<Checkpoint?>? checkpoints)
    {
        if (Processed <= Saved)
        {
            Volatile.Write(ref _unsavedSince, Stopwatch.GetTimestamp());
        }

        Volatile.Write(ref _processed, offset);
        if (checkpoints is not null)
        {
            lock (_gate)
            {
                _markers.Dequeue().SetResult(checkpoints);
            }
        }
    }

    private async Task SaveAsync(
        Task previous, Task<IReadOnlyList<Checkpoint?>> marker, long offset, CancellationToken superseded)
    {
        var checkpoints = await marker.WaitAsync(Owned);
        var takenAt = Stopwatch.GetTimestamp();
        await previous;
        await _log.WriteAsync(checkpoints, offset);
        Volatile.Write(ref _unsavedSince, takenAt);
        Volatile.Write(ref _saved, offset);
        await _log.CommitAsync(superseded);
    }
}
