using Ldof.Actors;
using Ldof.Core.Batches;
using Ldof.Core.Keys;
using Ldof.Core.Options;
using Ldof.Formats.Events;
using Ldof.Pipeline.Watching;
using Serilog;

namespace Ldof.Pipeline;

/// <summary>A detector in a pipeline, with what counts and watches its work.</summary>
internal sealed record WatchedDetector(DetectorDefinition Definition)
{
    public Counters Counters { get; init; } = new();

    public IReadOnlyList<IDetectionWatcher> Watchers { get; init; } = [];

    public bool WantsBands { get => field || Watchers.Any(watcher => watcher.WantsBands); init; }
}

/// <summary>What the stages of a pipeline share.</summary>
internal sealed class PipelineSetup
{
    /// <param name="newDecoder">Reads for these detectors, in this order.</param>
    public PipelineSetup(
        IReadOnlyList<WatchedDetector> detectors, Func<IRecordDecoder> newDecoder, ILogger log, int threads)
    {
        Detectors = detectors;
        Log = log;
        Threads = threads;
        Decoders = new Decoders(newDecoder, Stalls, log);
    }

    public IReadOnlyList<WatchedDetector> Detectors { get; }

    public ILogger Log { get; }

    /// <summary>How many decoders, index shards and scorers there are. No result depends on it.</summary>
    public int Threads { get; }

    public bool Unnests => Detectors.Any(detector => detector.Definition.Options.HasElements);

    public StallDetector Stalls { get; } = new(TimeProvider.System);

    public BatchSizer BatchSize { get; } = new();

    public MemoryLimit Memory { get; } = MemoryLimit.OfThisProcess();

    public Decoders Decoders { get; }
}
