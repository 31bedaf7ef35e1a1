using Confluent.Kafka;

namespace Ldof.Kafka.Consuming;

/// <summary>Where a consumer is in one partition, and whether it reads on from there.</summary>
/// <param name="isInPlace">Whether the consumer was assigned the very offset to read from, and is not parked.</param>
internal sealed class PartitionCursor(TopicPartition partition, bool isInPlace = false)
{
    private bool _isPaused;

    public TopicPartition Partition => partition;

    public long NextOffset { get; set; }

    /// <summary>
    /// Whether the consumer is at <see cref="NextOffset"/>. Records that come otherwise are dropped, and read again.
    /// </summary>
    public bool IsReading { get; private set; } = isInPlace;

    /// <summary>
    /// Pausing throws away what was prefetched, so every resumption seeks to the offset that we know.
    /// </summary>
    public void SetReading(bool wanted, IConsumer<byte[]?, byte[]?> consumer)
    {
        try
        {
            if (!_isPaused && !(wanted && IsReading))
            {
                IsReading = false;
                consumer.Pause([partition]);
                _isPaused = true;
            }

            if (wanted && _isPaused)
            {
                consumer.Seek(new TopicPartitionOffset(partition, NextOffset));
                consumer.Resume([partition]);
                IsReading = true;
                _isPaused = false;
            }
        }
        catch (KafkaException)
        {
            // A partition takes a moment after its assignment before it can seek. The next round tries again.
        }
    }
}
