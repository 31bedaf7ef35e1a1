using Ldof.Actors;
using Ldof.Core.Options;
using Ldof.Core.Streaming;
using Ldof.Formats.Events;
using Ldof.Pipeline.Watching;
using Serilog;

namespace Ldof.Pipeline;

/// <summary>A detector in a pipeline, with what counts and watches its work.</summary>
internal sealed record WatchedDetector(DetectorDefinition Definition)
{
    public Counters Counters { get; init; } = new();

    public IReadOnlyList<IDetectionWatcher> Watchers { get; init; } = [];
}

/// <summary>What the stages of a pipeline share.</summary>
/// <param name="newDecoder">Reads for these detectors, in this order.</param>
/// <param name="threads">How many decoders, index shards and scorers there are. No result depends on it.</param>
internal sealed class PipelineSetup(
    IReadOnlyList<WatchedDetector> detectors, Func<IRecordDecoder> newDecoder, ILogger log, int threads)
{
    public IReadOnlyList<WatchedDetector> Detectors => detectors;

    public ILogger Log => log;

    public int Threads => threads;

    public bool Unnests => detectors.Any(detector => detector.Definition.Options.Unnest.Count > 0);

    public StallDetector Stalls { get; } = new(TimeProvider.System);

    public BatchSizer BatchSize { get; } = new();

    public Decoders Decoders { get; } = new(newDecoder, log);
}
