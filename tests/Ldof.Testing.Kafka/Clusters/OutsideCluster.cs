using Confluent.Kafka.Admin;

namespace Ldof.Testing.Kafka.Clusters;

/// <summary>A cluster that someone else runs, and on which we may create topics. They are left behind.</summary>
internal sealed class OutsideCluster(string bootstrapServers) : Cluster
{
    public override string BootstrapServers => bootstrapServers;

    /// <summary>From LDOF_TEST_KAFKA_PROPERTIES, as name=value with spaces between.</summary>
    public override IReadOnlyDictionary<string, string> Properties { get; } =
        (Environment.GetEnvironmentVariable("LDOF_TEST_KAFKA_PROPERTIES") ?? "")
            .Split(' ', StringSplitOptions.RemoveEmptyEntries)
            .Select(property => property.Split('=', 2))
            .ToDictionary(property => property[0], property => property[1]);

    /// <summary>The one that LDOF_TEST_BOOTSTRAP_SERVERS names, or else an embedded one.</summary>
    public static Cluster OrEmbedded(int brokers = 1, bool proxied = false) =>
        Environment.GetEnvironmentVariable("LDOF_TEST_BOOTSTRAP_SERVERS") is { Length: > 0 } servers
            ? new OutsideCluster(servers)
            : new EmbeddedCluster(brokers, proxied);

    public override async Task CreateTopicAsync(string name, int partitions, bool compacted = false)
    {
        using var admin = Clients.Admin();
        var configs = new Dictionary<string, string> { ["cleanup.policy"] = compacted ? "compact" : "delete" };
        await admin.CreateTopicsAsync(
            [new TopicSpecification { Name = name, NumPartitions = partitions, Configs = configs }]);
    }

    public override void Dispose()
    {
    }
}
