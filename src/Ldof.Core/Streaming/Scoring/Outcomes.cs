namespace Ldof.Core.Streaming.Scoring;

/// <summary>Counts what one thread's scores came to, to add to the shared counters in one go.</summary>
internal struct Outcomes
{
    private int _pruned;
    private int _underThreshold;

    /// <summary>Whether the score goes on to be ranked.</summary>
    public bool Passes(double score, Threshold threshold)
    {
        var (prunes, passes) = (threshold.Prunes(score), threshold.Passes(score));
        _pruned += prunes ? 1 : 0;
        _underThreshold += prunes || passes ? 0 : 1;
        return passes;
    }

    public readonly void AddTo(Counters counters)
    {
        counters.Add(Counted.Pruned, _pruned);
        counters.Add(Counted.UnderThreshold, _underThreshold);
    }
}
