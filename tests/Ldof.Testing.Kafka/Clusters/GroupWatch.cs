using Confluent.Kafka;
using Ldof.Testing.Kafka.Processes;

namespace Ldof.Testing.Kafka.Clusters;

/// <summary>A group's progress as a lag tool sees it: committed offsets against the ends of the partitions.</summary>
internal sealed class GroupWatch(Cluster cluster, string group, string topic, int partitions) : IDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(5);

    private readonly IConsumer<byte[]?, byte[]?> _consumer = cluster.Clients.Consumer(group);
    private readonly List<TopicPartition> _partitions =
        [.. Enumerable.Range(0, partitions).Select(number => new TopicPartition(topic, number))];

    public long[] Committed =>
        [.. _consumer.Committed(_partitions, Patience).Select(partition => partition.Offset.Value)];

    /// <summary>Waits until all that the topic holds now is committed.</summary>
    public Task CaughtUpAsync(Func<string> context, int seconds = 180)
    {
        long[]? ends = null;
        return Wait.UntilAsync(
            IsCaughtUp, () => $"the group to reach {string.Join(' ', ends ?? [])}\n{context()}", seconds);

        bool IsCaughtUp()
        {
            try
            {
                ends ??=
                [
                    .. _partitions.Select(partition => _consumer.QueryWatermarkOffsets(partition, Patience).High.Value),
                ];
                return Committed.Zip(ends).All(pair => pair.First >= pair.Second);
            }
            catch (KafkaException)
            {
                return false;
            }
        }
    }

    public void Dispose() => _consumer.Dispose();
}
