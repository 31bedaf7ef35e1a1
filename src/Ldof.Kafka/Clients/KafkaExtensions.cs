using Confluent.Kafka;
using Ldof.Core;
using Serilog;

namespace Ldof.Kafka.Clients;

internal static class KafkaExtensions
{
    /// <summary>Whether a right is missing, which no waiting mends.</summary>
    public static bool IsDenial(this Error error) => error.Code
        is ErrorCode.TopicAuthorizationFailed or ErrorCode.GroupAuthorizationFailed
        or ErrorCode.ClusterAuthorizationFailed;

    /// <summary>Ends a consumer's work if it can never go on, as when another has taken its instance id.</summary>
    public static void ThrowIfFatal(this Error error)
    {
        if (error.IsFatal || error.Code == ErrorCode.Local_Fatal)
        {
            throw new LdofException($"Kafka has shut this consumer out: {error.Reason}. Mend that and start it again.");
        }
    }

    /// <summary>None while the topic does not exist, or is only just being made.</summary>
    /// <exception cref="KafkaException"/>
    public static List<TopicPartition> PartitionsOf(this IAdminClient admin, string topic, TimeSpan timeout)
    {
        var found = admin.GetMetadata(topic, timeout).Topics[0];
        return found.Error.Code is ErrorCode.NoError or ErrorCode.UnknownTopicOrPart or ErrorCode.LeaderNotAvailable
            ? found.Partitions.ConvertAll(partition => new TopicPartition(topic, partition.PartitionId))
            : throw new KafkaException(found.Error);
    }

    /// <summary>Spares the rest of the group a time-out, and disposes. Blocks while the broker is away.</summary>
    public static void Leave(this IConsumer<byte[]?, byte[]?> consumer, ILogger log)
    {
        try
        {
            consumer.Close();
        }
        catch (KafkaException failed)
        {
            log.Debug("Could not leave the group: {Reason:l}", failed.Message);
        }

        consumer.Dispose();
    }
}
