using Confluent.Kafka;

namespace Ldof.Kafka.Tools;

/// <summary>What <c>--from latest</c> leaves out: only the alerts that are there when a group first starts.</summary>
internal static class AlertBacklog
{
    /// <summary>
    /// Lists no partition of a topic that is missing, or that the group has read before: all that such a partition
    /// turns out to hold is new.
    /// </summary>
    /// <exception cref="KafkaException">It is not known yet.</exception>
    public static Dictionary<TopicPartition, long> Ends(
        IConsumer<byte[]?, byte[]?> consumer, IEnumerable<string> topics, TimeSpan timeout)
    {
        using var admin = new DependentAdminClientBuilder(consumer.Handle).Build();
        Dictionary<TopicPartition, long> ends = [];
        foreach (var topic in topics)
        {
            var found = admin.GetMetadata(topic, timeout).Topics[0];
            if (found.Error.Code is ErrorCode.UnknownTopicOrPart or ErrorCode.LeaderNotAvailable)
            {
                continue;
            }

            var partitions = found.Error.IsError
                ? throw new KafkaException(found.Error)
                : found.Partitions.ConvertAll(each => new TopicPartition(topic, each.PartitionId));
            if (consumer.Committed(partitions, timeout).TrueForAll(each => each.Offset.IsSpecial))
            {
                partitions.ForEach(each => ends[each] = consumer.QueryWatermarkOffsets(each, timeout).High);
            }
        }

        return ends;
    }

    /// <summary>An offset beyond the end is of a topic that has since been made anew.</summary>
    public static long StartOf(
        TopicPartitionOffset committed, WatermarkOffsets marks, Dictionary<TopicPartition, long> ends) =>
        !committed.Offset.IsSpecial && committed.Offset <= marks.High ? committed.Offset
        : ends.TryGetValue(committed.TopicPartition, out var end) && end <= marks.High ? end
        : marks.Low;
}
