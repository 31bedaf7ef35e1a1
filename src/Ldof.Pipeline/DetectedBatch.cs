using Ldof.Core.Batches;
using Ldof.Core.Engine;
using Ldof.Core.Methods;

namespace Ldof.Pipeline;

/// <summary>What the pipeline gives its sink, which must dispose of each in order.</summary>
/// <param name="Detectors">What each detector made of the records.</param>
internal sealed record DetectedBatch<TPartition>(RecordBatch<TPartition> Batch, IReadOnlyList<Decisions> Detectors)
    : IDisposable
    where TPartition : InputPartition
{
    public IEnumerable<(int Detector, Finding Finding)> Findings =>
        from detector in Detectors.Index()
        from finding in detector.Item.Findings
        select (detector.Index, finding);

    /// <summary>Without those of a muted detector, which were reported before.</summary>
    public IEnumerable<(int Detector, RejectedRecord Record)> Rejected =>
        from detector in Detectors.Index()
        where !detector.Item.Context.IsMuted
        from rejected in detector.Item.Rejected
        select (detector.Index, rejected);

    public void Dispose()
    {
        foreach (var decisions in Detectors)
        {
            decisions.Dispose();
        }

        Batch.Dispose();
    }
}
