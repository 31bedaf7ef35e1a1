using System.Text;
using Confluent.Kafka;
using Ldof.Kafka.Clients;
using Serilog.Core;

namespace Ldof.Testing.Kafka.Clusters;

/// <summary>A Kafka cluster to test on, with plain clients that know nothing of the worker.</summary>
internal abstract class Cluster : IDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(60);

    public abstract string BootstrapServers { get; }

    /// <summary>What any client needs to talk to it.</summary>
    public abstract IReadOnlyDictionary<string, string> Properties { get; }

    /// <summary>The same, for the command.</summary>
    public IEnumerable<string> Flags =>
        ["--bootstrap-servers", BootstrapServers, .. Properties.SelectMany(
            property => new[] { "-X", $"{property.Key}={property.Value}" })];

    public KafkaClients Clients => field ??= new(new ClientProperties(BootstrapServers, Properties), Logger.None);

    public abstract Task CreateTopicAsync(string name, int partitions, bool compacted = false);

    public async Task SendAsync(string topic, int partition, IEnumerable<Message<byte[]?, byte[]?>> records)
    {
        using var publisher = new Publisher(Clients);
        var target = new TopicPartition(topic, partition);

        // Off a test's context, which would start a thread for each acknowledgement.
        await Task.Run(() => Task.WhenAll(records.Select(record => publisher.SendAsync(target, record, default))))
            .WaitAsync(Patience);
    }

    public Task SendAsync(string topic, int partition, IEnumerable<string> values) =>
        SendAsync(topic, partition, values.Select(
            value => new Message<byte[]?, byte[]?> { Value = Encoding.UTF8.GetBytes(value) }));

    /// <summary>All that the topic holds now, with headers.</summary>
    public List<ConsumeResult<byte[]?, byte[]?>> ReadAll(string topic)
    {
        var properties = Clients.Properties.Consumer("reader");
        properties.Remove("dotnet.consumer.consume.result.fields");
        using var consumer = new ConsumerBuilder<byte[]?, byte[]?>(properties).SetLogHandler((_, _) => { }).Build();
        using var admin = new DependentAdminClientBuilder(consumer.Handle).Build();
        var unread = admin.GetMetadata(topic, Patience)
            .Topics[0].Partitions.Select(partition => partition.PartitionId)
            .ToHashSet();
        consumer.Assign(unread.Select(partition => new TopicPartitionOffset(topic, partition, Offset.Beginning)));
        var records = new List<ConsumeResult<byte[]?, byte[]?>>();
        while (unread.Count > 0)
        {
            var result = consumer.Consume(Patience) ?? throw new TimeoutException($"Could not read {topic}.");
            if (result.IsPartitionEOF)
            {
                unread.Remove(result.Partition);
            }
            else
            {
                records.Add(result);
            }
        }

        return records;
    }

    public abstract void Dispose();
}
