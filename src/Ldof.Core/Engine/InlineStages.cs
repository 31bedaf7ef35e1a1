using Ldof.Core.Batches;
using Ldof.Core.Deciding;
using Ldof.Core.Options;
using Ldof.Core.Preparing;

namespace Ldof.Core.Engine;

/// <summary>The four stages, one after another on the caller's thread.</summary>
internal sealed class InlineStages(DetectorDefinition detector)
{
    private readonly Preparer _preparer = new(detector);
    private readonly WindowIndex _index = new(detector, shard: 0, shards: 1);
    private readonly Scorer _scorer = new(detector);
    private readonly PerPartition<Sieve> _sieves = AlertDecider.SievesFor(detector);
    private readonly AlertDecider _decider = new(detector);

    public Decisions Run(Observations batch)
    {
        var points = _preparer.Prepare(batch);
        var neighbourhoods = new Neighbourhoods(points.Context, points.All.Length, [_index.Index(points)]);
        var scores = _scorer.Score(neighbourhoods);
        var sieve = _sieves.For(points.Context);
        var rulings = _decider.Decide(sieve.Pass(points, scores));
        sieve.Hear(rulings);
        return new Decisions(points, neighbourhoods, scores, rulings);
    }
}
