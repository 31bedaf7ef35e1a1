using System.Threading.Channels;
using Confluent.Kafka;
using Ldof.Kafka.Clients;
using Ldof.Pipeline;
using Ldof.Pipeline.Watching;
using Serilog;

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
    private static readonly TimeSpan PollWait = TimeSpan.FromMilliseconds(100);

    private readonly Channel<Term> _terms = Channel.CreateUnbounded<Term>();
    private readonly AlertSubscription _source;
    private readonly AlertGroup _group;
    private readonly Outage _outage;
    private CancellationTokenSource _ended = new();
    private Term? _term;

    public GroupLease(AlertSubscription source, KafkaClients clients, ILogger log)
    {
        _source = source;
        _outage = clients.Outages.Of("the group");

        // It reads nothing that it needs, so it starts at the end.
        _group = new AlertGroup(source, clients, _outage, log, parkAt: Offset.End, Review);
    }

    /// <summary>Each ends before the next begins.</summary>
    public ChannelReader<Term> Terms => _terms.Reader;

    /// <summary>Keeps the membership alive. Ends, without an exception, when told to stop.</summary>
    public Task RunAsync(CancellationToken stop) => OwnThread.Run(() =>
    {
        while (!stop.IsCancellationRequested)
        {
            _group.Poll(PollWait, _ => { });
        }
    });

    /// <summary>For each partition, the first offset that nobody has dealt with. It is committed.</summary>
    public async Task<List<TopicPartitionOffset>> StartAsync(Term term, CancellationToken cancel)
    {
        List<TopicPartitionOffset> starts = [];
        await RetryAsync(() => starts = _group.FindStarts([.. _source.Topics.SelectMany(_group.PartitionsOf)]), cancel);
        await CommitAsync(term, starts, cancel);
        return starts;
    }

    /// <summary>Succeeds only while the group still counts this process as a member, so it also proves that.</summary>
    public Task CommitAsync(Term term, List<TopicPartitionOffset> offsets, CancellationToken cancel) => RetryAsync(
        () => _group.Consumer.Commit(
            _group.Consumer.MemberId == term.Member ? offsets : throw new KafkaException(ErrorCode.UnknownMemberId)),
        cancel);

    public void Dispose()
    {
        _group.Dispose();
        _ended.Dispose();
    }

    private void Review()
    {
        _outage.End();
        var isActive = _group.Dealt.Contains(new TopicPartition(_source.Topics.Min(StringComparer.Ordinal), 0));
        if (_term?.IsActive != isActive)
        {
            _ended.Cancel();
            _ended = new CancellationTokenSource();
            _terms.Writer.TryWrite(_term = new Term(isActive ? _group.Member : null, _ended.Token));
        }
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
