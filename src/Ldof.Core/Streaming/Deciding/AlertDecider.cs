using Ldof.Core.Options;
using Ldof.Core.Scoring;
using Ldof.Core.Streaming.Scoring;

namespace Ldof.Core.Streaming.Deciding;

/// <summary>What the deciding stage makes of a batch. Dispose of each in order, once its findings are read.</summary>
/// <param name="Findings">In the order of arrival; none for a muted batch.</param>
internal sealed record Decisions(Scores Scores, List<Finding> Findings) : IDisposable
{
    public void Dispose() => Scores.Dispose();
}

/// <summary>The last stage, from scores to alerts. It sees all of a partition's scores in order.</summary>
internal sealed class AlertDecider
{
    private readonly PerPartition<PartitionDecider> _partitions;

    public AlertDecider(DetectorDefinition detector)
    {
        var explainer = new Lazy<ArrivalScorer>(() => new ArrivalScorer(detector.Scoring), isThreadSafe: false);
        _partitions = new(partition => new PartitionDecider(detector, partition, explainer));
    }

    public Decisions Decide(Scores scores) => new(scores, _partitions.For(scores.Points.Context).Decide(scores));
}
