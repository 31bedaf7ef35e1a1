using Ldof.Core;
using Ldof.Core.Scoring;
using Ldof.Formats.Alerts;

namespace Ldof.Actors.Watching;

/// <summary>
/// Sees what the pipeline finds. Calls come on the pipeline's threads, so they must be quick and never throw.
/// </summary>
internal interface IDetectionWatcher
{
    /// <summary>
    /// One batch's scores in arrival order, NaN for a record with none, and the time it spent in the graph.
    /// </summary>
    void OnScores(RecordSource first, ReadOnlySpan<double> scores, TimeSpan latency);

    /// <summary>
    /// The alert's event is at <paramref name="position"/> of a set that is valid only during the call.
    /// </summary>
    void OnAlert(Alert alert, IPoints points, int position, Explanation explanation);

    void OnRejected(RecordSource source, Rejection rejection);
}
