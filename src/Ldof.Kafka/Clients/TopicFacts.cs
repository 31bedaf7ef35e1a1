using Confluent.Kafka;
using Confluent.Kafka.Admin;

namespace Ldof.Kafka.Clients;

/// <summary>What only some clusters say of a topic. Each is null if it is not said.</summary>
/// <param name="Id">From Kafka 2.8 on. A topic that is deleted and made again gets a new one.</param>
/// <param name="Rights">Ours, from Kafka 2.3 on.</param>
internal sealed record TopicFacts(string? Id, IReadOnlyList<AclOperation>? Rights)
{
    private static readonly DescribeTopicsOptions Options =
        new() { RequestTimeout = TimeSpan.FromSeconds(2), IncludeAuthorizedOperations = true };

    public static async Task<TopicFacts> AskAsync(IAdminClient admin, string topic)
    {
        try
        {
            var result = await admin.DescribeTopicsAsync(TopicCollection.OfTopicNames([topic]), Options);
            var (id, rights) = (result.TopicDescriptions[0].TopicId, result.TopicDescriptions[0].AuthorizedOperations);

            // Whoever gets an answer may describe the topic, so a list without that right is none.
            return new(
                id is null or { MostSignificantBits.Value: 0, LeastSignificantBits.Value: 0 } ? null : $"{id}",
                rights?.Contains(AclOperation.Describe) == true ? rights : null);
        }
        catch (KafkaException)
        {
            return new(null, null);
        }
    }
}
