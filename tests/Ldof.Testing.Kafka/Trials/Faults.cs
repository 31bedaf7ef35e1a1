using Confluent.Kafka;
using Ldof.Testing.Kafka.Clusters;
using Ldof.Testing.Kafka.Processes;
using Ldof.Testing.Kafka.Proxy;

namespace Ldof.Testing.Kafka.Trials;

internal enum Fault
{
    Kill,
    KillInCheckpoint,
    KillInRestore,
    Restart,
    ScaleTo1,
    ScaleTo2,
    ScaleTo3,
    Freeze,
    FreezeInHandover,
    BrokerDown,
    ProduceErrors,
    CommitErrors,
    Partition,
    PartitionInHandover,
    SlowLink,
    HalfOpen,
    Upgrade,
}

/// <summary>Does one fault to a group or its cluster, and returns when the fault is over.</summary>
/// <param name="eventsPass">
/// Waits until so many more events have been sent, which is how a fault picks its moment.
/// </param>
internal sealed class Faults(Cluster cluster, Fleet fleet, Random random, Func<int, Task> eventsPass)
{
    private static readonly ErrorCode[] ProduceErrors =
    [
        ErrorCode.NotLeaderForPartition, ErrorCode.RequestTimedOut, ErrorCode.NotEnoughReplicas,
        ErrorCode.Local_Transport,
        ErrorCode.TopicAuthorizationFailed, ErrorCode.Unknown, ErrorCode.OutOfOrderSequenceNumber,
        ErrorCode.ClusterAuthorizationFailed,
    ];

    /// <summary>A broker has a word of its own for each group protocol, to say that a generation has passed.</summary>
    private ErrorCode[] CommitErrors =>
    [
        ErrorCode.NotCoordinatorForGroup, ErrorCode.RebalanceInProgress, ErrorCode.UnknownMemberId,
        ErrorCode.GroupAuthorizationFailed, ErrorCode.Local_Transport,
        Embedded.GroupProtocol == "classic" ? ErrorCode.IllegalGeneration : ErrorCode.StaleMemberEpoch,
    ];

    private Child AnyWorker => fleet.Running[random.Next(fleet.Running.Count)];

    private EmbeddedCluster Embedded => (EmbeddedCluster)cluster;

    /// <summary>Those that can be done to this kind of cluster, at any time.</summary>
    public static Fault[] For(Cluster cluster) => Array.FindAll(Enum.GetValues<Fault>(), fault => fault switch
    {
        Fault.KillInCheckpoint or Fault.FreezeInHandover or Fault.ProduceErrors or Fault.CommitErrors =>
            cluster is EmbeddedCluster,
        Fault.Upgrade => false,
        >= Fault.Partition => cluster is EmbeddedCluster { Proxy: not null },
        Fault.BrokerDown => cluster is not OutsideCluster,
        _ => true,
    });

    public async Task DoAsync(Fault fault)
    {
        await eventsPass(random.Next(1, 200));
        await (fault switch
        {
            Fault.Kill => ReplaceAsync(AnyWorker),
            Fault.KillInCheckpoint => KillInCheckpointAsync(),
            Fault.KillInRestore => KillInRestoreAsync(),
            Fault.Restart => RestartAsync(),
            Fault.ScaleTo1 or Fault.ScaleTo2 or Fault.ScaleTo3 => fleet.ScaleAsync(1 + (fault - Fault.ScaleTo1)),
            Fault.Freeze or Fault.Partition => IsolateAsync(AnyWorker, byNetwork: fault == Fault.Partition),
            Fault.FreezeInHandover => IsolateInHandoverAsync(byNetwork: false),
            Fault.PartitionInHandover => IsolateInHandoverAsync(byNetwork: true),
            Fault.SlowLink => SlowDownAsync(LinkOf(AnyWorker)),
            Fault.HalfOpen => HalfCloseAsync(AnyWorker),
            Fault.Upgrade => UpgradeAsync(),
            Fault.BrokerDown => cluster is ApacheCluster apache ? apache.RestartBrokerAsync() : BrokerDownAsync(),
            Fault.ProduceErrors => InjectAsync(Api.Produce, ProduceErrors),
            _ => InjectAsync(Api.OffsetCommit, CommitErrors),
        });
    }

    private Task ReplaceAsync(Child worker)
    {
        fleet.Kill(worker);
        fleet.Start();
        return Task.CompletedTask;
    }

    /// <summary>
    /// With every reply delayed, a checkpoint takes longer than the interval, so one is always half written.
    /// </summary>
    private async Task KillInCheckpointAsync()
    {
        Embedded.SetDelay(-1, 120);
        await eventsPass(random.Next(150, 400));
        await ReplaceAsync(AnyWorker);
        Embedded.SetDelay(-1, 0);
    }

    /// <summary>A restore begins as the worker joins, and takes a few round trips.</summary>
    private async Task KillInRestoreAsync()
    {
        await ReplaceAsync(AnyWorker);
        var successor = fleet.Running[^1];
        await successor.LoggedAsync("Joined group");
        await eventsPass(random.Next(40));
        await ReplaceAsync(successor);
    }

    private async Task RestartAsync()
    {
        await fleet.StopAsync(AnyWorker);
        fleet.Start();
    }

    /// <summary>
    /// The worker, frozen or cut off, is back only after another has taken its partitions and saved them several times.
    /// </summary>
    private async Task IsolateAsync(Child worker, bool byNetwork, Action? onceIsolated = null)
    {
        (Action Begin, Action End) isolation =
            byNetwork ? (LinkOf(worker).Cut, LinkOf(worker).Mend) : (worker.Freeze, worker.Thaw);
        await worker.LoggedAsync("Watching");
        isolation.Begin();
        onceIsolated?.Invoke();
        await fleet.Start().LoggedAsync("Joined group");
        await eventsPass(random.Next(300, 900));
        isolation.End();
        await eventsPass(200);
        await fleet.StopAsync(fleet.Running[^1]);
    }

    /// <summary>The client misses that it was thrown out while it is in a callback. Delays keep it in there.</summary>
    private async Task IsolateInHandoverAsync(bool byNetwork)
    {
        await fleet.ScaleAsync(0);
        var worker = fleet.Start();
        await worker.LoggedAsync("Reading");
        Embedded.SetDelay(-1, 120);
        fleet.Start();
        await worker.LoggedAsync("Handing over");
        await IsolateAsync(worker, byNetwork, () => Embedded.SetDelay(-1, 0));
    }

    /// <summary>As a Kubernetes rollout goes: one new worker comes, and when it is ready an old one stops.</summary>
    private async Task UpgradeAsync()
    {
        await fleet.ScaleAsync(random.Next(2, 4));
        await eventsPass(random.Next(1000, 2500));
        fleet.OlderRelease = null;
        foreach (var old in fleet.Running.ToList())
        {
            fleet.Excuse(old, "which this release cannot read");
            await fleet.Start().LoggedAsync("Joined group");
            await eventsPass(random.Next(1, 600));
            await fleet.StopAsync(old);
        }
    }

    private Link LinkOf(Child worker) => Embedded.Proxy!.LinkOf(fleet.ClientIdOf(worker));

    private async Task SlowDownAsync(Link link)
    {
        link.Delay = TimeSpan.FromMilliseconds(random.Next(100, 2000));
        await eventsPass(random.Next(500, 1500));
        link.Delay = TimeSpan.Zero;
    }

    private async Task HalfCloseAsync(Child worker)
    {
        await worker.LoggedAsync("Joined group");
        LinkOf(worker).HalfClose();

        // A client may take longer to give up its dead connections than a worker has to drain.
        fleet.Excuse(worker, "Stopped before the last checkpoint was saved");
        await eventsPass(100);
    }

    private async Task BrokerDownAsync()
    {
        var broker = random.Next(2) == 0 ? -1 : random.Next(1, Embedded.Brokers + 1);
        Embedded.SetDown(broker);
        await eventsPass(random.Next(100, 1500));
        Embedded.SetUp(broker);
    }

    private Task InjectAsync(Api api, ErrorCode[] errors)
    {
        Embedded.FailNext(api, random.GetItems(errors, random.Next(3, 12)));
        return eventsPass(100);
    }
}
