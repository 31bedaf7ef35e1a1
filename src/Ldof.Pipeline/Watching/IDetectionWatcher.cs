using Ldof.Core;
using Ldof.Core.Batches;
using Ldof.Core.Engine;
using Ldof.Core.Methods;

namespace Ldof.Pipeline.Watching;

/// <summary>
/// Sees what one detector finds. Calls come on the pipeline's threads, so they must be quick and never throw.
/// </summary>
internal interface IDetectionWatcher
{
    /// <summary>Whether it shows where values had to be, which takes some work to tell.</summary>
    bool WantsBands => false;

    /// <summary>Comes before a partition's first batch, with the incidents that were open in its saved state.</summary>
    void OnRestored(DetectorPartition partition, IReadOnlyList<Alert> open)
    {
    }

    void OnBatch(in WatchedBatch batch);

    void OnRejected(RecordSource source, Rejection rejection);
}

/// <summary>What a detector made of one batch. It is valid only during the call that brings it.</summary>
internal readonly ref struct WatchedBatch(Points points, ReadOnlySpan<double> scores, IReadOnlyList<Finding> findings)
{
    public Points Points { get; } = points;

    /// <summary>One for each point; NaN if it got none.</summary>
    public ReadOnlySpan<double> Scores { get; } = scores;

    /// <summary>In the order of arrival.</summary>
    public IReadOnlyList<Finding> Findings { get; } = findings;

    /// <summary>For each point, what was expected of its features. Empty if the method does not say.</summary>
    public ReadOnlySpan<ReadOnlyMemory<Band>> Bands { get; init; }

    /// <summary>The time that it spent in the graph; null if it has no records.</summary>
    public TimeSpan? Latency { get; init; }

    public static WatchedBatch Of(Decisions decisions, TimeSpan? latency = null) =>
        new(decisions.Points, decisions.Scores.ByPoint, decisions.Findings)
        {
            Bands = decisions.Scores.Bands,
            Latency = latency,
        };
}
