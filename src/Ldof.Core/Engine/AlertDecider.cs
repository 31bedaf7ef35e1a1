using Ldof.Core.Batches;
using Ldof.Core.Deciding;
using Ldof.Core.Options;

namespace Ldof.Core.Engine;

/// <summary>The last stage, from what survived pruning to alerts. It sees a partition's batches in order.</summary>
internal sealed class AlertDecider
{
    private readonly PerPartition<PartitionDecider> _partitions;

    public AlertDecider(DetectorDefinition detector)
    {
        var method = MethodChoice.For(detector);
        _partitions = new(partition => new PartitionDecider(detector, method, partition));
    }

    /// <summary>What stands before it, for each partition.</summary>
    public static PerPartition<Sieve> SievesFor(DetectorDefinition detector) =>
        new(_ => new Sieve(detector.Options.Incidents));

    public Rulings Decide(Survivors batch) => _partitions.For(batch.Context).Decide(batch);
}
