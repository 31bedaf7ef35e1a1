using Confluent.Kafka;
using Ldof.Formats.Events;
using Ldof.Kafka.State;
using Serilog;

namespace Ldof.Kafka.Consuming;

/// <summary>
/// Takes what the consumer returns into the queue, and notices when an offset is not the one expected.
/// </summary>
internal sealed class RecordIntake(
    IConsumer<byte[]?, byte[]?> consumer, Assignments assignments, BatchQueue queue, ILogger log)
{
    private Assignment? _latest;

    public void Take(ConsumeResult<byte[]?, byte[]?> result)
    {
        if (_latest is not { IsReading: true, Partition.Owned.IsCancellationRequested: false } assignment
            || assignment.Input.Partition != result.Partition || assignment.Input.Topic != result.Topic)
        {
            _latest = assignment = assignments.Find(result.TopicPartition);
        }

        if (assignment is not { IsReading: true, Partition: { } partition }
            || (result.Offset != assignment.NextOffset && !FollowJump(assignment, result.Offset)))
        {
            return;
        }

        // The end of a partition also tells of offsets that hold no record, such as transaction markers.
        assignment.NextOffset = result.Offset + (result.IsPartitionEOF ? 0 : 1);
        if (result.Message is { } message)
        {
            long? timestamp =
                message.Timestamp is { Type: not TimestampType.NotAvailable, UnixTimestampMs: >= 0 and var ms }
                ? ms
                : null;
            queue.Add(partition, new RawRecord(
                result.Offset, message.Value ?? default(ArraySegment<byte>), message.Key, timestamp));
        }
    }

    private bool FollowJump(Assignment assignment, long offset)
    {
        var (input, expected) = (assignment.Input, assignment.NextOffset);
        if (offset < expected)
        {
            log.Warning(
                "Partition {Topic:l}/{Partition} went back from offset {Expected} to {Offset}, so it is "
                + "restored afresh",
                input.Topic, input.Partition.Value, expected, offset);
            assignments.Open([input]);
            return false;
        }

        // Other gaps are harmless: compaction and transactions leave them.
        if (consumer.GetWatermarkOffsets(input).Low.Value is var low && low > expected)
        {
            var lost = ResumePlan.Deleted(expected, Math.Min(low, offset));
            log.Warning("Partition {Topic:l}/{Partition}: {Warning:l}", input.Topic, input.Partition.Value, lost);
        }

        return true;
    }
}
