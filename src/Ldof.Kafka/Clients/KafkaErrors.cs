using Confluent.Kafka;

namespace Ldof.Kafka.Clients;

internal static class KafkaErrors
{
    /// <summary>Whether a right is missing, which no waiting mends.</summary>
    public static bool IsDenial(this Error error) => error.Code
        is ErrorCode.TopicAuthorizationFailed or ErrorCode.GroupAuthorizationFailed
        or ErrorCode.ClusterAuthorizationFailed;
}
