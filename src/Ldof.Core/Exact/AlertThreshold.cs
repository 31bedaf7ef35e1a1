using Ldof.Core.Batches;
using Ldof.Core.Options;

namespace Ldof.Core.Exact;

/// <summary>Which scores go on to be ranked.</summary>
internal readonly record struct AlertThreshold(ScoreMethod Method, double MinScore)
{
    /// <summary>
    /// The paper's Theorem 1: LDOF tends to this inside a uniform cloud, so a lower one marks an inlier.
    /// </summary>
    public const double InlierBound = 0.5;

    /// <summary>The one in force when a window's newest point has this sequence number.</summary>
    public static AlertThreshold At(DetectorDefinition detector, long sequence) =>
        new(detector.Options.Method, detector.MinScoreAt(sequence + detector.ShingleLag + 1));

    public bool Passes(double score) => score >= MinScore && !Prunes(score);

    /// <summary>The outcome of a score that does not pass.</summary>
    public Counted OutcomeOf(double score) => Prunes(score) ? Counted.Pruned : Counted.UnderThreshold;

    private bool Prunes(double score) => Method == ScoreMethod.Ldof && score < InlierBound;
}
