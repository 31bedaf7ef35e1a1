namespace Ldof.Core.Batches;

/// <summary>What one stage keeps for each partition, from its first batch to its last.</summary>
internal sealed class PerPartition<T>(Func<DetectorPartition, T> open)
{
    private readonly Dictionary<DetectorPartition, T> _open = [];

    public T For(BatchContext batch)
    {
        if (!_open.TryGetValue(batch.Partition, out var kept))
        {
            kept = open(batch.Partition);
            _open[batch.Partition] = kept;
        }

        if (batch.IsLast)
        {
            _open.Remove(batch.Partition);
        }

        return kept;
    }
}
