using System.Diagnostics;
using Confluent.Kafka;
using Serilog;

namespace Ldof.Kafka.Consuming;

/// <summary>This worker's place in its group. Every call comes on the thread that polls, the callbacks too.</summary>
internal sealed class Membership(
    IConsumer<byte[]?, byte[]?> consumer, Assignments assignments, MembershipDoubt doubt, WorkerOptions options,
    ILogger log)
{
    /// <summary>For the callbacks of a rebalance that was under way to be served.</summary>
    private static readonly TimeSpan LeavingTime = TimeSpan.FromMilliseconds(300);

    private long? _leftAt;
    private bool _mustPauseMerged;

    public void Join() => consumer.Subscribe(options.Topics);

    /// <summary>
    /// Leaves the group and joins it with nothing, after which all that it is dealt is really its own.
    /// </summary>
    public void RejoinIfInDoubt()
    {
        if (_leftAt is not { } leftAt)
        {
            if (doubt.IsRaised)
            {
                log.Warning("The group may have gone on without this worker, so it lets go and joins afresh");
                assignments.DropAll();
                consumer.Unsubscribe();
                _leftAt = Stopwatch.GetTimestamp();
            }
        }
        else if (Stopwatch.GetElapsedTime(leftAt) > LeavingTime && consumer.Assignment.Count == 0)
        {
            _leftAt = null;
            doubt.Clear();
            Join();
        }
    }

    /// <summary>The group only deals merged topics out, and another consumer reads them.</summary>
    public void PauseMerged()
    {
        if (_mustPauseMerged)
        {
            _mustPauseMerged = false;
            consumer.Pause(consumer.Assignment.Where(input => options.Merged.ContainsKey(input.Topic)));
        }
    }

    /// <summary>Each is parked at its end until its restore says where to read.</summary>
    public List<TopicPartitionOffset> OnAssigned(List<TopicPartition> inputs)
    {
        if (!doubt.IsRaised)
        {
            assignments.Open(inputs);
            log.Information("Joined group {Group:l}; partitions: {Count}", options.Group, assignments.All.Count);
            foreach (var topic in options.Merged.Keys.Where(topic => assignments.Find(new(topic, 0)) is null))
            {
                log.Information("Standing by for {Topic:l}, which the owner of its partition 0 reads whole", topic);
            }
        }

        _mustPauseMerged = options.Merged.Count > 0;
        return [.. inputs.Select(input => new TopicPartitionOffset(input, Offset.End))];
    }

    public void OnRevoked(List<TopicPartitionOffset> leaving)
    {
        if (Owned(leaving) is { Count: > 0 } inputs)
        {
            log.Information("Handing over partitions: {Count}", inputs.Count);
            assignments.HandOver(inputs);
        }
    }

    public void OnLost(List<TopicPartitionOffset> leaving)
    {
        if (Owned(leaving) is { Count: > 0 } inputs)
        {
            log.Warning("Lost partitions: {Count}. Their next owner goes on from the last checkpoint", inputs.Count);
            assignments.Drop(inputs);
        }
    }

    private List<TopicPartition> Owned(List<TopicPartitionOffset> inputs) =>
        [.. inputs.Select(input => input.TopicPartition).Where(input => assignments.Find(input) is not null)];
}
