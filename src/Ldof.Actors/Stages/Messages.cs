using Ldof.Actors.Batches;
using Ldof.Actors.Watching;
using Ldof.Core.Streaming.State;

namespace Ldof.Actors.Stages;

/// <summary>To an index shard: add your keys' events to their windows. Answered with the batch.</summary>
internal sealed record IndexEvents(Batch Batch);

/// <summary>To a scorer: score the batch's views, and list its candidates. Answered with the batch.</summary>
internal sealed record ScoreViews(Batch Batch);

/// <summary>To the ranking actor, which sees nothing of a batch but this. Answered with a list of findings.</summary>
internal sealed record RankCandidates(IReadOnlyList<Candidate> Candidates, Checkpoint? Checkpoint, Counters Counters);
