namespace Ldof.Core.Streaming.Scoring;

/// <summary>Which scores go on to be ranked.</summary>
internal readonly record struct AlertThreshold(ScoreMethod Method, double MinScore)
{
    /// <summary>
    /// The paper's Theorem 1: LDOF tends to this inside a uniform cloud, so a lower one marks an inlier.
    /// </summary>
    public const double InlierBound = 0.5;

    public bool Passes(double score) => score >= MinScore && !Prunes(score);

    /// <summary>The outcome of a score that does not pass.</summary>
    public Counted OutcomeOf(double score) => Prunes(score) ? Counted.Pruned : Counted.UnderThreshold;

    private bool Prunes(double score) => Method == ScoreMethod.Ldof && score < InlierBound;
}
