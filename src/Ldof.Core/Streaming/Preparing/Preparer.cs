using Ldof.Core.Options;

namespace Ldof.Core.Streaming.Preparing;

/// <summary>The first stage, from observations to points. It sees all of a partition's keys in order.</summary>
internal sealed class Preparer(DetectorDefinition detector)
{
    private readonly PerPartition<PartitionPreparer> _partitions =
        new(partition => new PartitionPreparer(detector, partition));

    /// <summary>Uses the observations up.</summary>
    public Points Prepare(Observations batch)
    {
        using (batch)
        {
            return _partitions.For(batch.Context).Prepare(batch);
        }
    }
}
