using Confluent.Kafka;
using Ldof.Core;
using Ldof.Kafka.Clients;
using Ldof.Kafka.Consuming;

namespace Ldof.Kafka.Tools;

/// <summary>A consumer of one topic that joins no group and commits nothing, and says plainly why it fails.</summary>
/// <param name="flag">The option that names the topic.</param>
/// <param name="group">Only a name, on which the client insists.</param>
internal sealed class TopicReader(KafkaClients clients, string topic, string flag, string group) : IDisposable
{
    private readonly IAdminClient _admin = clients.Admin();

    public IConsumer<byte[]?, byte[]?> Consumer { get; } = clients.Consumer(group);

    private RecordPoller Poller => field ??= new(Consumer);

    /// <summary>None while the topic does not exist.</summary>
    public List<TopicPartition> Partitions(TimeSpan timeout)
    {
        try
        {
            var found = _admin.GetMetadata(topic, timeout).Topics[0];
            return found.Error.Code is ErrorCode.NoError or ErrorCode.UnknownTopicOrPart or ErrorCode.LeaderNotAvailable
                ? found.Partitions.ConvertAll(partition => new TopicPartition(topic, partition.PartitionId))
                : throw Failure(found.Error);
        }
        catch (KafkaException)
        {
            throw new LdofException($"Cannot read topic {topic}: {ClusterCheck.Unreachable(clients)}.");
        }
    }

    /// <summary>Null if nothing comes for a moment.</summary>
    public Fetched? Next()
    {
        try
        {
            return Poller.TryPoll(TimeSpan.FromMilliseconds(100), out var fetched) ? fetched : null;
        }
        catch (ConsumeException denied) when (denied.Error.Code == ErrorCode.GroupAuthorizationFailed)
        {
            // librdkafka looks for the group's coordinator, but reading needs nothing of it.
            return null;
        }
        catch (ConsumeException failed)
        {
            throw Failure(failed.Error);
        }
    }

    public LdofException Failure(Error error) =>
        new($"Cannot read topic {topic}: {error.Reason}. Check {flag} and your rights.");

    public void Dispose()
    {
        Consumer.Dispose();
        _admin.Dispose();
    }
}
