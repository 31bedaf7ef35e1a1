using Ldof.Core.Batches;
using Ldof.Core.Options;
using Ldof.Core.Preparing.History;
using Ldof.Core.Preparing.Idleness;
using Ldof.Core.Preparing.Intervals;
using Ldof.Core.Preparing.Novelty;
using Ldof.Core.Preparing.Peers;
using Ldof.Core.Preparing.Silences;
using Ldof.Core.State;

namespace Ldof.Core.Preparing;

/// <summary>The first stage, from observations to points. It sees all of a partition's keys in order.</summary>
internal sealed class Preparer(DetectorDefinition detector)
{
    private readonly PerPartition<PartitionPreparer> _partitions =
        new(partition => new PartitionPreparer(detector, partition));

    public static IEnumerable<Section> Sections =>
    [
        PreviousValues.Section, EventClock.Section, Smoother.Section, Shingle.Section, PartitionClock.Section,
        KeyHistory.Section, KeyIntervals.Section, EmptyIntervalBudget.Section, KeySilence.Section,
        PartitionSilence.Section, KeyActivity.Section, LateWatch.Section, JudgedTime.Section, LatestPeers.Section,
        KnownValues.Section,
    ];

    /// <summary>Uses the observations up.</summary>
    public Points Prepare(Observations batch)
    {
        using (batch)
        {
            return _partitions.For(batch.Context).Prepare(batch);
        }
    }
}
