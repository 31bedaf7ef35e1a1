using Ldof.Actors.Batches;
using Ldof.Actors.Watching;
using Ldof.Core.Streaming;
using Ldof.Formats.Events;
using Serilog;

namespace Ldof.Actors;

/// <summary>What the stages of one detector share.</summary>
/// <param name="threads">How many decoders, index shards and scorers there are. No result depends on it.</param>
internal sealed class DetectorSetup(StreamOptions options, Func<IEventDecoder> newDecoder, ILogger log, int threads)
{
    /// <summary>Takes the counts of muted batches, which were counted when their alerts were sent.</summary>
    private readonly Counters _discarded = new();

    public StreamOptions Options => options;

    public ILogger Log => log;

    public int Threads => threads;

    public Counters Counters { get; init; } = new();

    public IReadOnlyList<IDetectionWatcher> Watchers { get; init; } = [];

    public StallDetector StallDetector { get; init; } = new(TimeProvider.System);

    public BatchPool Batches { get; } = new(threads);

    public Decoders Decoders { get; } = new(newDecoder, log);

    public Counters CountersFor(Batch batch) => batch.IsMuted ? _discarded : Counters;
}
