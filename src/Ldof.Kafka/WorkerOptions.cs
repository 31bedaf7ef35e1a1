using Ldof.Kafka.Merging;

namespace Ldof.Kafka;

/// <summary>Where one detector reads, and where its alerts go.</summary>
internal sealed record DetectorRoute(IReadOnlyList<string> Topics, string AlertTopic = WorkerOptions.DefaultAlertTopic);

/// <summary>Where a worker reads and writes.</summary>
internal sealed record WorkerOptions
{
    public const string DefaultGroup = "ldof";
    public const string DefaultAlertTopic = "ldof-alerts";

    /// <summary>One for each detector of the pipeline, in its order.</summary>
    public required IReadOnlyList<DetectorRoute> Routes { get; init; }

    public IReadOnlyList<string> Topics => [.. Routes.SelectMany(route => route.Topics).Distinct()];

    public IReadOnlyList<string> AlertTopics => [.. Routes.Select(route => route.AlertTopic).Distinct()];

    /// <summary>The topics whose partitions are read as one.</summary>
    public IReadOnlyDictionary<string, MergedTopic> Merged { get; init; } = new Dictionary<string, MergedTopic>();

    public string Group { get; init; } = DefaultGroup;

    public string DeadLetterTopic { get; init; } = "ldof-dead-letters";

    public string StateTopic { get => field ?? $"{Group}-state"; init; }

    /// <summary>Whether a new group passes over the records that are already there.</summary>
    public bool FromLatest { get; init; }

    public TimeSpan CheckpointInterval { get; init; } = TimeSpan.FromSeconds(5);

    /// <summary>The most records of a partition that are read again to refill its windows.</summary>
    public int RebuildLimit { get; init; } = 1_000_000;
}
