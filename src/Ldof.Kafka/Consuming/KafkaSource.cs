using System.Diagnostics;
using System.Runtime.ExceptionServices;
using System.Threading.Channels;
using Akka;
using Akka.Streams.Dsl;
using Confluent.Kafka;
using Ldof.Core;
using Ldof.Kafka.Clients;
using Ldof.Pipeline;

namespace Ldof.Kafka.Consuming;

/// <summary>
/// The graph's source: the one thread that polls the group's consumer, with markers among its batches.
/// </summary>
internal sealed class KafkaSource : IDisposable
{
    private static readonly TimeSpan Tick = TimeSpan.FromMilliseconds(20);

    /// <summary>Short, as other topics wait meanwhile.</summary>
    private static readonly TimeSpan MergedWait = TimeSpan.FromMilliseconds(5);

    /// <summary>Back-pressure shorter than this just delays the next poll, which keeps what was prefetched.</summary>
    private static readonly TimeSpan PauseAfter = TimeSpan.FromMilliseconds(400);

    private readonly Channel<RecordBatch<OwnedPartition>> _inbox = PipelineSystem.NewInbox<OwnedPartition>();
    private readonly WorkerOptions _options;
    private readonly PipelineSetup _setup;
    private readonly ClusterCheck _cluster;
    private readonly TopicWatch _topics;
    private readonly IConsumer<byte[]?, byte[]?> _consumer;
    private readonly RecordPoller _poller;
    private readonly MembershipDoubt _doubt;
    private readonly Committer _committer;
    private readonly BatchQueue _queue;
    private readonly Membership _membership;
    private readonly RecordIntake _intake;
    private readonly FetchFailures _failures;
    private readonly bool _hasNewerProtocol;
    private ExceptionDispatchInfo? _rebalanceFailure;
    private bool _heldBack;
    private long _tendedAt = Stopwatch.GetTimestamp();
    private int _ticks;

    public KafkaSource(
        WorkerOptions options, PipelineSetup setup, KafkaClients clients, PartitionOpener opener, ClusterCheck cluster,
        TopicWatch topics)
    {
        _options = options;
        _setup = setup;
        _cluster = cluster;
        _topics = topics;
        _hasNewerProtocol = clients.Properties.HasNewerGroupProtocol;
        _consumer = clients.Consumer(clients.Properties.Member(options.Group), builder => builder
            .SetPartitionsAssignedHandler((_, inputs) =>
            {
                InRebalance(() => _membership!.OnAssigned(inputs));
                return Membership.Parked(inputs);
            })
            .SetPartitionsRevokedHandler((_, inputs) => InRebalance(() => _membership!.OnRevoked(inputs)))
            .SetPartitionsLostHandler((_, inputs) => InRebalance(() => _membership!.OnLost(inputs))));
        _poller = new RecordPoller(_consumer);
        _doubt = new MembershipDoubt(_consumer, clients.Properties, setup.Log);
        _committer = new Committer(_consumer, _doubt, clients.Outages);
        _queue = new BatchQueue(setup.BatchSize, _inbox.Writer);
        Assignments = new Assignments(_consumer, opener, _committer, _doubt, _queue);
        _membership = new Membership(_consumer, Assignments, _doubt, options, clients, setup.Log);
        _intake = new RecordIntake(_consumer, Assignments, _queue, setup.Log);
        _failures = new FetchFailures(clients.Outages);
    }

    public Assignments Assignments { get; }

    public Source<RecordBatch<OwnedPartition>, NotUsed> Batches => ChannelSource.FromReader(_inbox.Reader);

    public bool HasJoined => _membership.HasJoined;

    public TimeSpan SinceLastPoll => Stopwatch.GetElapsedTime(Volatile.Read(ref _tendedAt));

    /// <summary>Reads until told to stop, then drains until all is committed or it is told to give up.</summary>
    public void Run(CancellationToken stop, CancellationToken giveUp)
    {
        try
        {
            _membership.Join();
            while (!giveUp.IsCancellationRequested && !(stop.IsCancellationRequested && IsDrained()))
            {
                Poll();
                _rebalanceFailure?.Throw();
                if (SinceLastPoll >= Tick)
                {
                    Tend(stop.IsCancellationRequested);
                }

                _queue.Flush(Tick);
            }
        }
        finally
        {
            _inbox.Writer.TryComplete();
        }
    }

    /// <summary>
    /// Leaves the group, so that the others need not wait for a time-out. Blocks while the broker is away.
    /// </summary>
    public void Dispose()
    {
        // Closing serves a rebalance that is under way, and nothing is to be taken over any more.
        _doubt.Raise();
        Assignments.DropAll();
        _committer.Dispose();
        _doubt.Dispose();
        _consumer.Leave(_setup.Log);
    }

    private bool IsDrained() => Assignments.All.All(assignment => assignment.IsCommitted);

    /// <summary>After a handler has thrown, the consumer cannot even leave its group.</summary>
    private void InRebalance(Action callback)
    {
        try
        {
            callback();
        }
        catch (Exception failed)
        {
            _rebalanceFailure ??= ExceptionDispatchInfo.Capture(failed);
        }
    }

    private void Poll()
    {
        if (_queue.HasReady && !_heldBack)
        {
            return;
        }

        try
        {
            var hasWaited = false;
            foreach (var merged in Assignments.Merged)
            {
                hasWaited |= merged.Poll(_queue, MergedWait);
            }

            var first = hasWaited ? TimeSpan.Zero : Tick;
            for (var wait = first; _poller.TryPoll(wait, out var fetched); wait = TimeSpan.Zero)
            {
                _failures.Recover(fetched);
                _intake.Take(fetched);
                if (_queue.HasReady)
                {
                    return;
                }
            }

            _queue.Close();
        }
        catch (ConsumeException failed)
        {
            failed.Error.ThrowIfFatal();
            Note(failed.Error, failed.ConsumerRecord);
        }
        catch (KafkaException failed)
        {
            failed.Error.ThrowIfFatal();
            throw new LdofException(
                $"A rebalance failed: {failed.Error.Reason}. Start the worker again; nothing is lost.");
        }
    }

    /// <summary>librdkafka retries by itself, and the cluster check reports what is wrong with a whole topic.</summary>
    private void Note(Error error, ConsumeResult<byte[], byte[]>? source)
    {
        if (source?.Topic is null)
        {
            _membership.OnError(error);
        }
        else if (Assignments.Find(source.TopicPartition)?.Partition is { } partition)
        {
            _failures.Report(source.TopicPartition, error, partition.Owned);
        }
    }

    private void Tend(bool stopping)
    {
        Volatile.Write(ref _tendedAt, Stopwatch.GetTimestamp());
        _membership.RejoinIfInDoubt();
        if (_hasNewerProtocol && !stopping)
        {
            _membership.AskIfJoined();
        }

        _membership.ReportIfOut(isExplained: _cluster.HasFault);
        _membership.PauseMerged();
        ReopenOutdated();
        _heldBack = _heldBack ? _queue.HasReady || _inbox.Reader.Count > 1 : _queue.HeldFor > PauseAfter;
        var all = Assignments.All;

        // Fetches bring a partition's end with them. While they are paused, lag stays true by asking, in turns.
        var toAsk = _heldBack && !stopping && ++_ticks % 10 == 0
            ? all.MinBy(assignment => assignment.EndAskedAt)
            : null;
        foreach (var assignment in all)
        {
            if (assignment.TryOpen())
            {
                LogOpened(assignment);
                _queue.AddFirst(assignment.Partition!);
            }

            assignment.SetReading(!stopping && !_heldBack && !_failures.IsDueForRetry(assignment.Input));
            assignment.Checkpoint(_queue, stopping ? null : _options.CheckpointInterval);
            assignment.UpdateEnd(ask: assignment == toAsk);
            if (!stopping)
            {
                assignment.CheckIdle(_queue);
                assignment.CheckMemory(_queue);
            }
        }
    }

    private void ReopenOutdated()
    {
        while (_topics.Deleted.TryDequeue(out var topic))
        {
            _setup.Log.Warning("Topic {Topic:l} has been deleted, so what depends on it is restored afresh", topic);
            var inputs = Assignments.All.Select(assignment => assignment.Input);
            Assignments.Open([.. inputs.Where(input => topic == input.Topic || topic == _options.StateTopic)]);
        }

        if (Assignments.Merged.FirstOrDefault(each => each.IsOutdated(_topics.PartitionsOf(each.Input.Topic)))
            is { } outdated)
        {
            _setup.Log.Warning(
                "Topic {Topic:l} has gained partitions or lost records, so it is restored afresh",
                outdated.Input.Topic);
            Assignments.Open([outdated.Input]);
        }
    }

    private void LogOpened(Assignment assignment)
    {
        var (partition, status) = (assignment.Partition!, assignment.Status);
        _setup.Log.Information(
            "Reading {Topic:l}/{Partition}" + (partition.Merged is null ? "" : " and all its other partitions, merged,")
            + " from offset {Offset}; restored {Windows} windows in {Seconds:0.00} s",
            status.Topic, status.Partition, assignment.NextOffset, partition.RestoredWindows,
            status.RestoreTime?.TotalSeconds);
    }
}
