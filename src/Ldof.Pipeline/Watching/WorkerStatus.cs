namespace Ldof.Pipeline.Watching;

/// <summary>A worker at one moment, for probes, metrics and the page.</summary>
/// <param name="Stuck">Why the pipeline is stuck; null when it is not. Waiting for a broker is not being stuck.</param>
/// <param name="Ready">Started and not shutting down, with or without partitions.</param>
/// <param name="Waiting">What outside the worker it is waiting for, if anything, in words for a person.</param>
internal sealed record WorkerStatus(
    string? Stuck, bool Ready, string? Waiting, IReadOnlyList<PartitionStatus> Partitions);

/// <param name="Lag">Records on the broker that are not processed yet; null while unknown.</param>
/// <param name="CheckpointAge">How long processed records have been waiting for a checkpoint; zero if none are.</param>
/// <param name="RestoreTime">How long the restore took; null while it is going on.</param>
internal sealed record PartitionStatus(
    string Topic, int Partition, long? Lag, TimeSpan CheckpointAge, TimeSpan? RestoreTime);
