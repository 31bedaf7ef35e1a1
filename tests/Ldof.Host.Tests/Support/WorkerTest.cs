using System.Globalization;
using Confluent.Kafka;
using Ldof.Testing.Kafka.Clusters;
using Ldof.Testing.Kafka.Processes;
using Ldof.Testing.Kafka.Trials;

namespace Ldof.Host.Tests.Support;

/// <summary>A cluster with one group's topics, and <c>ldof run</c> on them.</summary>
public abstract class WorkerTest(bool proxied = false) : IAsyncLifetime
{
    private protected static readonly string[] Detection = [.. EventMaker.Flags, "--window", "100"];

    private protected Cluster Cluster { get; } = OutsideCluster.OrEmbedded(brokers: 1, proxied);

    private protected Topics Topics { get; init; } = Topics.Unique(partitions: 1);

    private protected EventMaker Maker { get; } = new(seed: 1);

    private protected GroupWatch Group => field ??= new(Cluster, Topics.Group, Topics.Input, Topics.Partitions);

    /// <summary>Skips a test that needs injected faults when it runs on another cluster.</summary>
    private protected EmbeddedCluster Embedded =>
        Cluster as EmbeddedCluster ?? throw new SkipException("It needs the embedded broker.");

    public Task InitializeAsync() => Topics.CreateAsync(Cluster);

    public Task DisposeAsync()
    {
        Group.Dispose();
        Cluster.Dispose();
        return Task.CompletedTask;
    }

    private protected static long OffsetOf(string id) => long.Parse(id.Split('/')[2], CultureInfo.InvariantCulture);

    private protected Task FeedAsync(int count) => Cluster.SendAsync(Topics.Input, 0, Maker.Take(count));

    private protected string[] RunArguments(params string[] more) =>
        ["run", .. Cluster.Flags, .. Topics.Flags, .. Detection, "--http", "off", "--checkpoint-interval", "200ms",
            .. more];

    private protected Command StartWorker(params string[] more) => new(RunArguments(more));

    /// <summary>Runs a worker until it has committed all that there is, stops it, and returns its log.</summary>
    private protected async Task<string> CatchUpAsync(params string[] more)
    {
        var worker = StartWorker(more);
        await using (worker)
        {
            await worker.LoggedAsync("Reading");
            await Group.CaughtUpAsync(() => worker.Error);
        }

        Assert.True(worker.Status == 0, worker.Error);
        return worker.Error;
    }

    private protected async Task RunFirstThousandAsync()
    {
        await FeedAsync(1000);
        await CatchUpAsync();
    }

    private protected bool HasAlerted(string idPart) =>
        Verdict.Sent(Cluster, Topics).Exists(alert => alert.Id.Contains(idPart));

    private protected Task<Verdict> VerdictAsync() => Verdict.OfAsync(Cluster, Topics, Detection);

    /// <summary>
    /// As an operator's tool does it, except that the embedded broker takes commits only from a member.
    /// </summary>
    private protected async Task ResetOffsetAsync(long offset)
    {
        using var member = Cluster.Clients.Consumer(Topics.Group);
        member.Subscribe(Topics.Input);
        await Wait.UntilAsync(() => member.Consume(100) is not null, () => "the partition");
        member.Commit([new TopicPartitionOffset(Topics.Input, 0, offset)]);
        member.Close();
    }
}
