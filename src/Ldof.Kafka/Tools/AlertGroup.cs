using Confluent.Kafka;
using Ldof.Kafka.Clients;
using Ldof.Kafka.Consuming;
using Ldof.Pipeline.Watching;
using Serilog;

namespace Ldof.Kafka.Tools;

/// <param name="FromLatest">Leaves out only the alerts that are there when the group first starts.</param>
/// <param name="Detector">Null for the alerts of all.</param>
internal sealed record AlertSubscription(IReadOnlyList<string> Topics, string Group, bool FromLatest, string? Detector);

/// <summary>A member of a group on the alert topics: what it is dealt, and where the new alerts begin.</summary>
internal sealed class AlertGroup : IDisposable
{
    private const int MostInOnePoll = 1000;

    private static readonly TimeSpan RequestTimeout = TimeSpan.FromSeconds(10);

    private readonly HashSet<TopicPartition> _dealt = [];
    private readonly AlertSubscription _source;
    private readonly Outage _outage;
    private readonly ILogger _log;
    private readonly Action _onDeal;
    private readonly RecordPoller _poller;
    private readonly MembershipDoubt _doubt;

    /// <summary>Where each partition's old alerts end, if they are to be left out. Null until it is known.</summary>
    private Dictionary<TopicPartition, long>? _oldEnds;

    /// <param name="parkAt">Where the consumer is put in each partition that it is dealt.</param>
    /// <param name="onDeal">Called within a poll, when <see cref="Dealt"/> may have changed.</param>
    public AlertGroup(
        AlertSubscription source, KafkaClients clients, Outage outage, ILogger log, Offset parkAt, Action onDeal)
    {
        (_source, _outage, _log, _onDeal) = (source, outage, log, onDeal);
        Consumer = clients.Consumer(source.Group, builder => builder
            .SetPartitionsAssignedHandler((_, added) =>
            {
                _dealt.UnionWith(_doubt!.MayTake(holdsAny: _dealt.Count > 0) ? added : []);
                onDeal();
                return added.Select(each => new TopicPartitionOffset(each, parkAt));
            })
            .SetPartitionsRevokedHandler((_, gone) => LetGo(gone.Select(each => each.TopicPartition))));
        _poller = new RecordPoller(Consumer);
        _doubt = new MembershipDoubt(Consumer, clients.Properties, log);
    }

    public IConsumer<byte[]?, byte[]?> Consumer { get; }

    public IReadOnlySet<TopicPartition> Dealt => _dealt;

    /// <summary>The id under which they were dealt.</summary>
    public string? Member => _doubt.DealtTo;

    /// <summary>Joins the group, and keeps the membership alive.</summary>
    public void Poll(TimeSpan wait, Action<Fetched> take)
    {
        Attempt(_oldEnds is null ? Join : RejoinIfInDoubt, wait);

        // Whatever has failed: its cure may be a rebalance, which goes on only while the consumer is polled.
        Attempt(Consume, wait);

        void Consume()
        {
            for (var i = 0; i < MostInOnePoll && _poller.TryPoll(i == 0 ? wait : TimeSpan.Zero, out var fetched); i++)
            {
                take(fetched);
            }
        }
    }

    /// <summary>Reports a failure, after which the caller tries again.</summary>
    public void Attempt(Action work, TimeSpan waitOnFailure)
    {
        try
        {
            work();
        }
        catch (KafkaException failed)
        {
            failed.Error.ThrowIfFatal();

            // The cluster check reports a missing topic.
            if (failed.Error.Code != ErrorCode.UnknownTopicOrPart)
            {
                _outage.Report(failed.Error.Reason);
            }

            Thread.Sleep(waitOnFailure);
        }
    }

    /// <exception cref="KafkaException"/>
    public List<TopicPartition> PartitionsOf(string topic)
    {
        using var admin = new DependentAdminClientBuilder(Consumer.Handle).Build();
        return admin.PartitionsOf(topic, RequestTimeout);
    }

    /// <exception cref="KafkaException"/>
    public WatermarkOffsets MarksOf(TopicPartition input) => Consumer.QueryWatermarkOffsets(input, RequestTimeout);

    /// <summary>For each partition, the first offset that nobody has dealt with. It is committed.</summary>
    /// <exception cref="KafkaException"/>
    public List<TopicPartitionOffset> FindStarts(List<TopicPartition> partitions)
    {
        var committed = Consumer.Committed(partitions, RequestTimeout);
        var starts = committed.ConvertAll(each => new TopicPartitionOffset(each.TopicPartition, StartOf(each)));
        if (!starts.SequenceEqual(committed))
        {
            // Or what comes while this process is down would be taken for old under --from latest.
            Consumer.Commit(starts);
        }

        partitions.ForEach(partition => _oldEnds!.Remove(partition));
        return starts;
    }

    public void Dispose()
    {
        _doubt.Raise();
        _doubt.Dispose();
        Consumer.Leave(_log);
    }

    private void Join()
    {
        _oldEnds ??= (_source.FromLatest ? _source.Topics : []).SelectMany(UnreadPartitionsOf)
            .ToDictionary(partition => partition, partition => MarksOf(partition).High.Value);
        Consumer.Subscribe(_source.Topics);
        _log.Debug("Joining group {Group:l}", _source.Group);
    }

    private void RejoinIfInDoubt() => _doubt.RejoinIfRaised(_dealt.Count > 0, () => LetGo([.. _dealt]), Join);

    private void LetGo(IEnumerable<TopicPartition> partitions)
    {
        _dealt.ExceptWith(partitions);
        _onDeal();
    }

    /// <summary>None if the topic is missing, or the group has read it: all that it turns out to hold is new.</summary>
    private List<TopicPartition> UnreadPartitionsOf(string topic) =>
        PartitionsOf(topic) is [_, ..] all
        && Consumer.Committed(all, RequestTimeout).TrueForAll(each => each.Offset.IsSpecial) ? all : [];

    /// <summary>An offset beyond the end is of a topic that has since been made anew.</summary>
    private long StartOf(TopicPartitionOffset committed)
    {
        var marks = MarksOf(committed.TopicPartition);
        return !committed.Offset.IsSpecial && committed.Offset <= marks.High ? committed.Offset
            : _oldEnds!.TryGetValue(committed.TopicPartition, out var end) && end <= marks.High ? end
            : marks.Low;
    }
}
