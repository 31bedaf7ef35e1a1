using Ldof.Core.Options;
using Ldof.Core.Streaming.Deciding;
using Ldof.Core.Streaming.Indexing;
using Ldof.Core.Streaming.Preparing;
using Ldof.Core.Streaming.Scoring;

namespace Ldof.Core.Streaming;

/// <summary>The four stages, one after another on the caller's thread.</summary>
internal sealed class InlineStages(DetectorDefinition detector)
{
    private readonly Preparer _preparer = new(detector);
    private readonly WindowIndex _index = new(shard: 0, shards: 1);
    private readonly Scorer _scorer = new(detector);
    private readonly AlertDecider _decider = new(detector);

    public Decisions Run(Observations batch)
    {
        var points = _preparer.Prepare(batch);
        return _decider.Decide(_scorer.Score(new Neighbourhoods(points, [_index.Index(points)])));
    }
}
