using Ldof.Core.State;
using Ldof.Kafka.Merging;

namespace Ldof.Kafka.State;

/// <summary>
/// Saves one partition's checkpoints, in an order that is safe to break off anywhere: every detector's chunks and
/// manifest, the one commit, and only then tombstones. The commit fails for a former owner, so what is deleted is never
/// what a later owner restored.
/// </summary>
internal sealed class StateLog
{
    private readonly IStateStore _store;
    private readonly IReadOnlyList<Takeover?> _takeovers;
    private readonly DetectorLog?[] _logs;
    private long _offset;

    /// <param name="takeovers">For each detector; null for one that does not read this partition.</param>
    public StateLog(IStateStore store, IReadOnlyList<Takeover?> takeovers, int chunkBytes)
    {
        _store = store;
        _takeovers = takeovers;
        _logs = [.. takeovers.Select(each => each is null ? null : new DetectorLog(store, each, chunkBytes))];
        _offset = Takeover.FirstAlertFrom(takeovers);
    }

    public MergedOffsets? Merged => _store.Merged;

    /// <summary>
    /// Records the takeover itself, so that a crash cannot move the start. A detector that must first refill its
    /// windows or resolve incidents writes nothing, as its old state has to stand until then.
    /// </summary>
    public Task WriteOpeningAsync() => ForEachAsync((log, detector) =>
        _takeovers[detector] is { AwaitsCheckpoint: false, Plan: var plan }
            ? log.WriteAsync(checkpoint: null, plan.AlertFrom)
            : Task.CompletedTask);

    /// <summary>Once this ends, a new owner goes on from the offset.</summary>
    /// <param name="checkpoints">For each detector; null for one whose saved state is further on already.</param>
    public Task WriteAsync(IReadOnlyList<Checkpoint?> checkpoints, long offset)
    {
        _offset = offset;
        return ForEachAsync((log, detector) =>
            checkpoints[detector] is { } checkpoint ? log.WriteAsync(checkpoint, offset) : Task.CompletedTask);
    }

    /// <summary>Commits the offset that was last written, and deletes what that has made obsolete.</summary>
    /// <param name="superseded">Ends the wait for the commit. The next one then does this one's deleting too.</param>
    public async Task CommitAsync(CancellationToken superseded)
    {
        try
        {
            await _store.CommitAsync(_offset, superseded);
        }
        catch (OperationCanceledException) when (superseded.IsCancellationRequested)
        {
            return;
        }

        await ForEachAsync((log, _) => log.CleanUpAsync(committed: _offset));
    }

    private Task ForEachAsync(Func<DetectorLog, int, Task> step) =>
        Task.WhenAll(_logs.Select((log, detector) => log is null ? Task.CompletedTask : step(log, detector)));
}
