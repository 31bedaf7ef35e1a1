using Ldof.Core.Options;

namespace Ldof.Actors.Stages;

/// <param name="Threads">How many index shards and scorers there are. No result depends on it.</param>
internal sealed record StageSetup(DetectorDefinition Detector, int Threads, StallDetector Stalls);
