using System.Diagnostics;
using Confluent.Kafka;
using Ldof.Kafka.Clients;
using Ldof.Pipeline.Watching;
using Serilog;

namespace Ldof.Kafka.Consuming;

/// <summary>This worker's place in its group. Every call comes on the thread that polls, the callbacks too.</summary>
internal sealed class Membership(
    IConsumer<byte[]?, byte[]?> consumer, Assignments assignments, MembershipDoubt doubt, WorkerOptions options,
    KafkaClients clients, ILogger log)
{
    /// <summary>Longer than a rebalance usually takes.</summary>
    private static readonly TimeSpan JoiningTime = TimeSpan.FromSeconds(20);

    private static readonly TimeSpan AskingTime = TimeSpan.FromSeconds(2);

    private readonly Outage _outage = clients.Outages.Of("the group");
    private long? _outSince;
    private long _askedAt;
    private long _explainedAt;
    private string? _refusal;
    private bool _mustPauseMerged;
    private volatile bool _hasJoined;

    /// <summary>At any time. A later outage must not take all pods out of service at once.</summary>
    public bool HasJoined => _hasJoined;

    public void Join()
    {
        _outSince ??= Stopwatch.GetTimestamp();
        consumer.Subscribe(options.Topics);
    }

    public void OnError(Error error)
    {
        // The cluster check tells of what is wrong with a topic.
        if (error.Code is not (ErrorCode.UnknownTopicOrPart or ErrorCode.TopicAuthorizationFailed))
        {
            _refusal = error.Reason;
        }

        log.Debug("Group {Group:l}: {Reason:l}", options.Group, error.Reason);
    }

    /// <summary>
    /// For the newer group protocol, under which librdkafka does not tell a member that it was dealt nothing. The
    /// nearest proof is an answer from the group's coordinator; a heartbeat that is denied ends the worker.
    /// </summary>
    public void AskIfJoined()
    {
        if (_outSince is not { } since || Stopwatch.GetElapsedTime(Math.Max(since, _askedAt)) < AskingTime)
        {
            return;
        }

        try
        {
            consumer.Committed([new TopicPartition(options.Topics[0], 0)], AskingTime);
            if (clients.LacksGroupProtocol)
            {
                _refusal = "the brokers lack group.protocol=consumer, which needs Kafka 4; leave it out";
            }
            else
            {
                OnAssigned([]);
            }
        }
        catch (KafkaException failed)
        {
            OnError(failed.Error);
        }

        _askedAt = Stopwatch.GetTimestamp();
    }

    /// <summary>A consumer that cannot join mostly just goes on trying, in silence.</summary>
    /// <param name="isExplained">Whether another cause is known, so that the group is not to blame.</param>
    public void ReportIfOut(bool isExplained)
    {
        if (isExplained)
        {
            _explainedAt = Stopwatch.GetTimestamp();
            _refusal = null;
            _outage.End();
        }
        else if (_outSince is { } since
            && (_refusal is not null || Stopwatch.GetElapsedTime(Math.Max(since, _explainedAt)) > JoiningTime))
        {
            _outage.Report($"this worker has not joined group {options.Group} ({_refusal ?? "no answer yet"}). "
                + "If this lasts, check --group and the worker's right to read that group");
        }
    }

    public void RejoinIfInDoubt() => doubt.RejoinIfRaised(assignments.All.Count > 0, assignments.DropAll, Join);

    /// <summary>The group only deals merged topics out, and another consumer reads them.</summary>
    public void PauseMerged()
    {
        if (_mustPauseMerged)
        {
            _mustPauseMerged = false;
            consumer.Pause(consumer.Assignment.Where(input => options.Merged.ContainsKey(input.Topic)));
        }
    }

    /// <summary>
    /// Each is parked until its restore says where to read. The broker's word on that place may come after the seek,
    /// and librdkafka then goes there. A jump back is noticed, but one to the end would pass for a compaction gap.
    /// </summary>
    public static List<TopicPartitionOffset> Parked(List<TopicPartition> inputs) =>
        inputs.ConvertAll(input => new TopicPartitionOffset(input, Offset.Beginning));

    public void OnAssigned(List<TopicPartition> inputs)
    {
        if (doubt.MayTake(holdsAny: assignments.All.Count > 0))
        {
            _hasJoined = true;
            _outSince = null;
            _refusal = null;
            _outage.End();
            assignments.Open(inputs);
            log.Information("Joined group {Group:l}; partitions: {Count}", options.Group, assignments.All.Count);
            foreach (var topic in options.Merged.Keys.Where(topic => assignments.Find(new(topic, 0)) is null))
            {
                log.Information("Standing by for {Topic:l}, which the owner of its partition 0 reads whole", topic);
            }
        }

        _mustPauseMerged = options.Merged.Count > 0;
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
        _outSince ??= Stopwatch.GetTimestamp();
        if (Owned(leaving) is { Count: > 0 } inputs)
        {
            log.Warning("Lost partitions: {Count}. Their next owner goes on from the last checkpoint", inputs.Count);
            assignments.Drop(inputs);
        }
    }

    private List<TopicPartition> Owned(List<TopicPartitionOffset> inputs) =>
        [.. inputs.Select(input => input.TopicPartition).Where(input => assignments.Find(input) is not null)];
}
