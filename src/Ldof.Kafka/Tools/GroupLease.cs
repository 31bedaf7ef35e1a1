using System.Threading.Channels;
using Confluent.Kafka;
using Ldof.Core;
using Ldof.Kafka.Clients;
using Ldof.Pipeline;
using Ldof.Pipeline.Watching;

namespace Ldof.Kafka.Tools;

/// <summary>A stretch of time in which a process is either the active one, or stands by.</summary>
/// <param name="Member">Its id in the group if it is active, and else null.</param>
internal sealed record Term(string? Member, CancellationToken Ended)
{
    public bool IsActive => Member is not null;
}

/// <summary>
/// Lets a consumer group choose one active process: whichever is dealt the first partition. That one keeps the
/// group's offsets for all partitions.
/// </summary>
internal sealed class GroupLease : IDisposable
{
    private static readonly TimeSpan RequestTimeout = TimeSpan.FromSeconds(10);
    private static readonly TimeSpan PollWait = TimeSpan.FromMilliseconds(100);

    private readonly Channel<Term> _terms = Channel.CreateUnbounded<Term>();
    private readonly AlertSubscription _source;
    private readonly IConsumer<byte[]?, byte[]?> _consumer;
    private readonly Outage _outage;
    private readonly HashSet<TopicPartition> _dealt = [];
    private Dictionary<TopicPartition, long>? _oldEnds;
    private CancellationTokenSource _ended = new();
    private Term? _term;

    public GroupLease(AlertSubscription source, KafkaClients clients)
    {
        _source = source;
        _outage = clients.Outages.Of("the group");

        // It reads nothing that it needs, so it starts at the end.
        _consumer = clients.Consumer(source.Group, builder => builder
            .SetPartitionsAssignedHandler((_, added) =>
            {
                _dealt.UnionWith(added);
                Review();
                return added.Select(each => new TopicPartitionOffset(each, Offset.End));
            })
            .SetPartitionsRevokedHandler((_, gone) =>
            {
                _dealt.ExceptWith(gone.Select(each => each.TopicPartition));
                Review();
            }));
    }

    /// <summary>Each ends before the next begins.</summary>
    public ChannelReader<Term> Terms => _terms.Reader;

    /// <summary>Keeps the membership alive. Ends, without an exception, when told to stop.</summary>
    public Task RunAsync(CancellationToken stop) => OwnThread.Run(() =>
    {
        while (!stop.IsCancellationRequested)
        {
            try
            {
                Poll();
            }
            catch (KafkaException failed) when (failed.Error.IsFatal)
            {
                throw new LdofException(
                    $"Kafka has shut this process out: {failed.Error.Reason}. Mend that and restart.");
            }
            catch (KafkaException failed)
            {
                // The cluster check reports a missing topic.
                if (failed.Error.Code != ErrorCode.UnknownTopicOrPart)
                {
                    _outage.Report(failed.Error.Reason);
                }

                stop.WaitHandle.WaitOne(PollWait);
            }
        }
    });

    /// <summary>For each partition, the first offset that nobody has dealt with. It is committed.</summary>
    public async Task<List<TopicPartitionOffset>> StartAsync(Term term, CancellationToken cancel)
    {
        List<TopicPartitionOffset> starts = [];
        await RetryAsync(() => starts = FindStarts(), cancel);
        await CommitAsync(term, starts, cancel);
        _oldEnds!.Clear();
        return starts;
    }

    /// <summary>Succeeds only while the group still counts this process as a member, so it also proves that.</summary>
    public Task CommitAsync(Term term, List<TopicPartitionOffset> offsets, CancellationToken cancel) => RetryAsync(
        () => _consumer.Commit(
            _consumer.MemberId == term.Member ? offsets : throw new KafkaException(ErrorCode.UnknownMemberId)),
        cancel);

    public void Dispose()
    {
        try
        {
            _consumer.Close();
        }
        catch (KafkaException)
        {
            // The group notices by itself, a session later.
        }

        _consumer.Dispose();
        _ended.Dispose();
    }

    private void Poll()
    {
        if (_oldEnds is null)
        {
            _oldEnds = _source.FromLatest ? AlertBacklog.Ends(_consumer, _source.Topics, RequestTimeout) : [];
            _consumer.Subscribe(_source.Topics);
        }

        // One that was thrown out during a rebalance comes back under a new id, and may be told nothing else.
        if (_consumer.Consume(PollWait) is null && _term is { IsActive: true } && _consumer.MemberId != _term.Member)
        {
            _dealt.Clear();
            Review();
            _consumer.Unsubscribe();
            _consumer.Subscribe(_source.Topics);
        }
    }

    private void Review()
    {
        _outage.End();
        var isActive = _dealt.Contains(new TopicPartition(_source.Topics.Min(StringComparer.Ordinal), 0));
        if (_term?.IsActive != isActive)
        {
            _ended.Cancel();
            _ended = new CancellationTokenSource();
            _terms.Writer.TryWrite(_term = new Term(isActive ? _consumer.MemberId : null, _ended.Token));
        }
    }

    private List<TopicPartitionOffset> FindStarts()
    {
        using var admin = new DependentAdminClientBuilder(_consumer.Handle).Build();
        var partitions = _source.Topics.SelectMany(topic => admin.GetMetadata(topic, RequestTimeout).Topics[0]
            .Partitions.Select(partition => new TopicPartition(topic, partition.PartitionId))).ToList();
        return _consumer.Committed(partitions, RequestTimeout).ConvertAll(committed => new TopicPartitionOffset(
            committed.TopicPartition,
            AlertBacklog.StartOf(
                committed, _consumer.QueryWatermarkOffsets(committed.TopicPartition, RequestTimeout), _oldEnds!)));
    }

    private async Task RetryAsync(Action work, CancellationToken cancel)
    {
        for (var attempt = 0; ; attempt++)
        {
            try
            {
                cancel.ThrowIfCancellationRequested();
                await OwnThread.Run(work);
                _outage.End();
                return;
            }
            catch (KafkaException failed)
            {
                if (attempt > 2)
                {
                    _outage.Report($"its offsets cannot be used ({failed.Error.Reason}). It is tried again", cancel);
                }

                await Task.Delay(100 << Math.Min(attempt, 4), cancel);
            }
        }
    }
}
