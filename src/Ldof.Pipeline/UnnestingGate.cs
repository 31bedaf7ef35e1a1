using System.Threading.Channels;

namespace Ldof.Pipeline;

/// <summary>
/// Bounds the bytes of records in the graph. The stages bound only the number of batches, and an unnested record can
/// grow a hundredfold.
/// </summary>
internal sealed class UnnestingGate
{
    public const int MostBytes = 2 * 1024 * 1024;

    /// <summary>The sizes of batches that have left, and are yet to be taken off.</summary>
    private readonly Channel<int> _left = Channel.CreateUnbounded<int>();

    private long _bytes;

    /// <summary>Waits for room, which the batch keeps until it is disposed of. One batch may wait at a time.</summary>
    public async Task<RecordBatch<TPartition>> EnterAsync<TPartition>(
        RecordBatch<TPartition> batch, CancellationToken cancel)
        where TPartition : InputPartition
    {
        // A batch of any size may enter an empty graph.
        while (_left.Reader.Count > 0 || (_bytes > 0 && _bytes + batch.Bytes > MostBytes))
        {
            _bytes -= await _left.Reader.ReadAsync(cancel);
        }

        _bytes += batch.Bytes;
        batch.Disposed += () => _left.Writer.TryWrite(batch.Bytes);
        return batch;
    }
}
