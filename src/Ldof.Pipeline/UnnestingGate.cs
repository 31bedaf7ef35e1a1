namespace Ldof.Pipeline;

/// <summary>
/// Bounds the bytes of records in the graph. The stages bound only the number of batches, and an unnested record can
/// grow a hundredfold.
/// </summary>
internal sealed class UnnestingGate
{
    public const int MostBytes = 2 * 1024 * 1024;

    private readonly Lock _lock = new();
    private TaskCompletionSource? _waiting;
    private long _bytes;

    /// <summary>Waits for room, which the batch keeps until it is disposed of. One batch may wait at a time.</summary>
    public async Task<RecordBatch<TPartition>> EnterAsync<TPartition>(
        RecordBatch<TPartition> batch, CancellationToken cancel)
        where TPartition : InputPartition
    {
        while (TryEnter(batch.Bytes) is { } room)
        {
            await room.WaitAsync(cancel);
        }

        batch.Disposed += () => Leave(batch.Bytes);
        return batch;
    }

    /// <summary>Null once entered, and else what to wait for. A batch of any size may enter an empty graph.</summary>
    private Task? TryEnter(int bytes)
    {
        lock (_lock)
        {
            if (_bytes > 0 && _bytes + bytes > MostBytes)
            {
                _waiting = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
                return _waiting.Task;
            }

            _bytes += bytes;
            return null;
        }
    }

    private void Leave(int bytes)
    {
        lock (_lock)
        {
            _bytes -= bytes;
            _waiting?.TrySetResult();
        }
    }
}
