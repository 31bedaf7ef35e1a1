using Confluent.Kafka;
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

    /// <summary>
    /// Of a gap that retention has made. Others are harmless: compaction and transactions leave them.
    /// </summary>
    public static void WarnOfDeleted(
        IConsumer<byte[]?, byte[]?> consumer, TopicPartitionOffset found, long expected, ILogger log)
    {
        if (consumer.GetWatermarkOffsets(found.TopicPartition).Low.Value is var low && low > expected)
        {
            var lost = ResumePlan.Deleted(expected, Math.Min(low, found.Offset));
            log.Warning("Partition {Topic:l}/{Partition}: {Warning:l}", found.Topic, found.Partition.Value, lost);
        }
    }

    public void Take(in Fetched fetched)
    {
        if (_latest is not { IsReading: true, Partition.Owned.IsCancellationRequested: false } assignment
            || assignment.Input.Partition != fetched.Partition || assignment.Input.Topic != fetched.Topic)
        {
            _latest = assignment = assignments.Find(fetched.Input);
        }

        if (assignment is not { IsReading: true, Partition: { } partition }
            || (fetched.Offset != assignment.NextOffset && !FollowJump(assignment, fetched.Offset)))
        {
            return;
        }

        assignment.NextOffset = fetched.NextOffset;
        if (!fetched.IsEnd)
        {
            queue.Add(partition, fetched.Record, fetched.Offset, assignment.NextOffset);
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

        WarnOfDeleted(consumer, new TopicPartitionOffset(input, offset), expected, log);
        return true;
    }
}
