using Ldof.Core;
using Ldof.Core.Monitoring.Scoring;
using Ldof.Core.Streaming.Deciding;
using Ldof.Core.Streaming.Preparing;

namespace Ldof.Pipeline.Watching;

/// <summary>
/// Sees what one detector finds. Calls come on the pipeline's threads, so they must be quick and never throw.
/// </summary>
internal interface IDetectionWatcher
{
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

    /// <summary>Under the monitor, one for each point.</summary>
    public ReadOnlySpan<MonitorScore> Monitored { get; init; }

    /// <summary>The time that it spent in the graph; null if it has no records.</summary>
    public TimeSpan? Latency { get; init; }

    public static WatchedBatch Of(Decisions decisions, TimeSpan? latency = null) =>
        new(decisions.Scores.Points, decisions.Scores.ByPoint, decisions.Findings)
        {
            Monitored = decisions.Scores.Monitored,
            Latency = latency,
        };
}
