using Confluent.Kafka;
using Ldof.Core;
using Ldof.Kafka.Clients;
using Ldof.Kafka.Consuming;
using Ldof.Kafka.Producing;
using Ldof.Kafka.State;
using Ldof.Pipeline;
using Ldof.Pipeline.Watching;

namespace Ldof.Kafka;

/// <summary>The pipeline between two Kafka ends, from joining the group to leaving it.</summary>
internal sealed class KafkaWorker : IAsyncDisposable
{
    /// <summary>With the time to leave, within Kubernetes' default grace period of 30 seconds.</summary>
    private static readonly TimeSpan DrainTime = TimeSpan.FromSeconds(20);
    private static readonly TimeSpan LeaveTime = TimeSpan.FromSeconds(4);
    private static readonly TimeSpan ReleaseTime = TimeSpan.FromSeconds(0.5);

    /// <summary>Longer than a poll can be held up by a commit to a broker that is away.</summary>
    private static readonly TimeSpan LongestPollGap = TimeSpan.FromMinutes(10);

    private readonly CancellationTokenSource _ended = new();
    private readonly PipelineSetup _setup;
    private readonly Outages _outages;
    private readonly IAdminClient _admin;
    private readonly Publisher _output;
    private readonly Publisher _state;
    private readonly ClusterCheck _cluster;
    private readonly TopicWatch _topics;
    private readonly KafkaSink _sink;
    private readonly PartitionOpener _opener;
    private readonly KafkaSource _source;
    private Task _reading = Task.CompletedTask;
    private Task _checking = Task.CompletedTask;
    private volatile bool _isStopping;

    /// <exception cref="UsageException">librdkafka refuses a property.</exception>
    public KafkaWorker(WorkerOptions options, PipelineSetup setup, KafkaClients clients)
    {
        _setup = setup;
        _outages = clients.Outages;
        _admin = clients.Admin();
        _cluster = new ClusterCheck(clients, _admin, options.Topics);

        // Two producers, so that alerts never queue behind a large checkpoint.
        _output = new Publisher(clients);
        _state = new Publisher(clients, createsTopics: false);
        var stateTopic = new StateTopic(options, _admin, _state, _output, clients.Outages, setup.Log);
        _topics = new TopicWatch(options, _admin, _output, stateTopic, clients.Outages);
        _sink = new KafkaSink(options, setup, _output);
        _opener = new PartitionOpener(options, setup, clients, _state, stateTopic, _topics, _sink);
        _source = new KafkaSource(options, setup, clients, _opener, _cluster, _topics);
    }

    public WorkerStatus Status => new(
        _setup.Stalls.IsStuck ? "a stage has had a batch for minutes without progress"
            : _source.SinceLastPoll > LongestPollGap ? "the consumer has stopped polling" : null,
        _source.HasJoined && _topics.HasPassed && !_outages.All.Any(outage => outage.NeedsOperator) && !_isStopping,
        [.. _outages.All, _setup.Decoders.Registry],
        _source.Assignments.Statuses);

    /// <summary>Runs until told to stop, then drains and commits.</summary>
    public async Task RunAsync(CancellationToken stop)
    {
        // A wait ends with the work that waits, so by the end of the drain it may be forgotten.
        string? waitingAtStop = null;
        using var draining = stop.Register(() =>
        {
            _isStopping = true;
            waitingAtStop = Status.Waiting;
            _ended.CancelAfter(DrainTime);
        });
        _checking = Task.WhenAll(_cluster.WatchAsync(_ended.Token), _topics.WatchAsync(_ended.Token));
        var reading = _reading = OwnThread.Run(() => _source.Run(stop, _ended.Token));
        var graph = PipelineSystem.RunAsync(_setup, _source.Batches, _sink.Create(), _ended.Token);
        try
        {
            if (await Task.WhenAny(reading, graph) == graph && graph.IsFaulted)
            {
                await graph;
            }

            // The consumer thread may be held in a rebalance callback by a broker that is away.
            if (await Task.WhenAny(reading, Task.Delay(Timeout.Infinite, _ended.Token)) == reading)
            {
                await reading;
            }

            if (!_source.Assignments.All.All(assignment => assignment.IsSaved))
            {
                var waiting = Status.Waiting ?? waitingAtStop ?? "Kafka";
                throw new LdofException(
                    $"Stopped before the last checkpoint was saved, waiting for {waiting}. "
                    + "Nothing is lost: the next owner goes on from the checkpoint before.");
            }
        }
        finally
        {
            _isStopping = true;
            await _ended.CancelAsync();
        }
    }

    public async ValueTask DisposeAsync()
    {
        await _ended.CancelAsync();
        await Task.WhenAny(LeaveAsync(), Task.Delay(LeaveTime));
        await Task.WhenAny(ReleaseClientsAsync(), Task.Delay(ReleaseTime));
    }

    private async Task LeaveAsync()
    {
        await _reading.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await OwnThread.Run(_source.Dispose);
    }

    /// <summary>
    /// A native client must outlive every call to it, and calls that began before the end have time-outs.
    /// </summary>
    private async Task ReleaseClientsAsync()
    {
        await _checking.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await _opener.IdleAsync();
        IDisposable[] clients = [_opener, _output, _state, _admin];
        await Task.WhenAll(clients.Select(client => OwnThread.Run(client.Dispose)));
    }
}
