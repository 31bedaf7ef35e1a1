namespace Ldof.Pipeline.Watching;

/// <summary>A worker at one moment, for probes, metrics and the page.</summary>
/// <param name="Stuck">Why the pipeline is stuck; null when it is not. Waiting for a broker is not being stuck.</param>
/// <param name="Ready">Has joined its group, lacks no topic or right, and is not shutting down.</param>
/// <param name="Outages">All that it can wait for, whether it does or not.</param>
internal sealed record WorkerStatus(
    string? Stuck, bool Ready, IReadOnlyList<Outage> Outages, IReadOnlyList<PartitionStatus> Partitions)
{
    /// <summary>What outside the worker it is waiting for, if anything, in words for a person.</summary>
    public string? Waiting => Outages.Select(outage => outage.Description).FirstOrDefault(text => text is not null);
}

/// <param name="Lag">Records on the broker that are not processed yet; null while unknown.</param>
/// <param name="CheckpointAge">How long processed records have been waiting for a checkpoint; zero if none are.</param>
/// <param name="RestoreTime">How long the restore took; null while it is going on.</param>
/// <param name="Records">Those processed since the restore, counted by offsets as the lag is.</param>
internal sealed record PartitionStatus(
    string Topic, int Partition, long? Lag, TimeSpan CheckpointAge, TimeSpan? RestoreTime, long? Records = null);
