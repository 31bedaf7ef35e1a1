using System.Collections.Concurrent;
using Confluent.Kafka;
using Confluent.Kafka.Admin;
using Ldof.Kafka.Clients;
using Ldof.Kafka.State;
using Ldof.Pipeline;
using Ldof.Pipeline.Watching;

namespace Ldof.Kafka;

/// <summary>
/// Keeps asking about all of a worker's topics. Its clients would meet a missing right only at the first alert, and
/// would go on in a topic that was deleted and made again as if it were the old one.
/// </summary>
/// <param name="output">Sends the alerts and dead letters.</param>
internal sealed class TopicWatch(
    WorkerOptions options, IAdminClient admin, Publisher output, StateTopic stateTopic, Outages outages)
{
    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(3);

    private readonly ConcurrentDictionary<string, (int Partitions, string? Id)> _seen = [];
    private readonly Dictionary<string, IReadOnlyList<AclOperation>?> _rights = [];
    private readonly TaskCompletionSource _checked = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly Outage _access = outages.Of("access to a topic");
    private Task _preparing = Task.CompletedTask;
    private volatile bool _hasPassed;
    private volatile bool _hasIds;

    /// <summary>Whether, at any time, nothing was found to keep the worker from committing.</summary>
    public bool HasPassed => _hasPassed && stateTopic.HasTakenWrite;

    /// <summary>Input and state topics that have gone or been replaced, for the source to take.</summary>
    public ConcurrentQueue<string> Deleted { get; } = [];

    private List<string> Outputs => [.. options.AlertTopics, options.DeadLetterTopic];

    /// <summary>0 while unknown.</summary>
    public int PartitionsOf(string topic) => _seen.GetValueOrDefault(topic).Partitions;

    /// <summary>The topic's id as of now. A cluster that has given none is not asked, as it may not answer.</summary>
    public async Task<string?> IdOfAsync(string topic, CancellationToken cancel)
    {
        await _checked.Task.WaitAsync(cancel);
        return _hasIds ? (await TopicFacts.AskAsync(admin, topic)).Id : null;
    }

    public async Task WatchAsync(CancellationToken stop)
    {
        _preparing = stateTopic.PrepareAsync(stop);
        await OwnThread.Run(() =>
        {
            // The topics that the worker makes are there by then, so that the first round can pass.
            Task.WaitAny([stateTopic.Exists, Task.Delay(Interval, stop)], CancellationToken.None);
            for (; !stop.IsCancellationRequested; stop.WaitHandle.WaitOne(_hasPassed ? Interval : Interval / 6))
            {
                Check(stop);
                _checked.TrySetResult();
            }
        });
        await _preparing;
    }

    private void Check(CancellationToken stop)
    {
        List<string> topics = [options.StateTopic, .. options.Topics, .. Outputs];
        var facts = topics.ConvertAll(topic => TopicFacts.AskAsync(admin, topic));
        try
        {
            var faults = topics.Zip(facts, (topic, asked) => Check(topic, asked.Result, stop)).OfType<string>();
            if (string.Join("; ", faults) is { Length: > 0 } fault)
            {
                _access.Report(fault, needsOperator: true, stop);
            }
            else
            {
                _access.End();
                _hasPassed = true;
            }
        }
        catch (KafkaException)
        {
            // The cluster check reports a broker that is away. No call may outlive the client.
            Task.WaitAll(facts, CancellationToken.None);
        }
    }

    /// <summary>What keeps the worker from using the topic, if anything.</summary>
    private string? Check(string topic, TopicFacts facts, CancellationToken stop)
    {
        var (isInput, isOutput) = (options.Topics.Contains(topic), Outputs.Contains(topic));
        _hasIds |= facts.Id is not null;
        var rights = _rights[topic] = facts.Rights ?? _rights.GetValueOrDefault(topic);
        var hasBeenMade = topic == options.StateTopic && stateTopic.Exists.IsCompleted;
        var found = admin.GetMetadata(topic, Interval).Topics[0];
        var isMissing = found.Error.Code == ErrorCode.UnknownTopicOrPart;
        if (!isOutput && (isMissing || !found.Error.IsError)
            && (HasBeenReplaced(topic, found.Partitions.Count, facts.Id) || (isMissing && hasBeenMade)))
        {
            _preparing = hasBeenMade ? Task.WhenAll(_preparing, stateTopic.PrepareAsync(stop)) : _preparing;
            Deleted.Enqueue(topic);
        }

        AclOperation[] needed =
            isInput ? [AclOperation.Read] : isOutput ? [AclOperation.Write] : [AclOperation.Read, AclOperation.Write];
        var lacking = found.Error.IsDenial() ? needed : needed.Except(rights ?? needed);
        return lacking.Any() ? $"this worker has no right to {topic}. Grant it {string.Join(" and ", lacking)}"
            : isOutput && isMissing && output.CountPartitions(topic) == 0
                ? $"{topic} does not exist yet. If this lasts, create it"
            : null;
    }

    private bool HasBeenReplaced(string topic, int partitions, string? id)
    {
        var before = _seen.GetValueOrDefault(topic);
        var isReplaced = partitions < before.Partitions || (id is not null && id != (before.Id ?? id));
        _seen[topic] = (partitions, partitions == 0 ? null : id ?? before.Id);
        return isReplaced;
    }
}
