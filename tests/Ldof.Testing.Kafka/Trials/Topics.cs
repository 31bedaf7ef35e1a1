using Ldof.Testing.Kafka.Clusters;

namespace Ldof.Testing.Kafka.Trials;

/// <summary>A group and its topics, under names that nothing else on the cluster has.</summary>
internal sealed record Topics(string Group, int Partitions)
{
    public string Input { get; init; } = $"{Group}-events";

    public string Alerts => $"{Group}-alerts";

    public string DeadLetters => $"{Group}-dead";

    public string State => $"{Group}-state";

    public IEnumerable<string> Flags =>
        ["--topic", Input, "--group", Group, "--alert-topic", Alerts, "--dead-letter-topic", DeadLetters];

    public static Topics Unique(int partitions) => new($"t{Guid.NewGuid():N}"[..12], partitions);

    /// <summary>The state topic has fewer partitions than the input, so that some are shared.</summary>
    public Task CreateAsync(Cluster cluster) => Task.WhenAll(
        cluster.CreateTopicAsync(Input, Partitions),
        cluster.CreateTopicAsync(Alerts, 4),
        cluster.CreateTopicAsync(DeadLetters, 1),
        cluster.CreateTopicAsync(State, Math.Max(1, Partitions - 1), compacted: true));
}
