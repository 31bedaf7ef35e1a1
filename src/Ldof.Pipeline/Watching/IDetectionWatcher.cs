using Ldof.Core;
using Ldof.Core.Streaming.Deciding;

namespace Ldof.Pipeline.Watching;

/// <summary>
/// Sees what one detector finds. Calls come on the pipeline's threads, so they must be quick and never throw.
/// </summary>
internal interface IDetectionWatcher
{
    /// <summary>
    /// One batch's scores in arrival order, NaN for a record with none, and the time it spent in the graph.
    /// </summary>
    void OnScores(RecordSource first, ReadOnlySpan<double> scores, TimeSpan latency);

    /// <summary>The evidence is valid only during the call.</summary>
    void OnAlert(Alert alert, Evidence? evidence);

    void OnRejected(RecordSource source, Rejection rejection);
}
