using Ldof.Testing.Kafka.Clusters;
using Ldof.Testing.Kafka.Trials;

namespace Ldof.Host.Tests.Workers;

/// <summary>
/// A quick selection of the long fault run, with real worker processes. Each class runs beside the others.
/// </summary>
public abstract class CrashTests
{
    private protected static async Task SurvivesAsync(
        int mode, Fault[] schedule, bool amongOthers = false, string protocol = "classic")
    {
        Skip.If(OperatingSystem.IsWindows(), "It needs POSIX signals.");
        using var cluster = OutsideCluster.OrEmbedded(brokers: 3, proxied: schedule.Max() >= Fault.Partition);
        (cluster as EmbeddedCluster)?.GroupProtocol = protocol;

        var result = await new Trial(cluster, Trial.Modes[mode], seed: mode) { AmongOthers = amongOthers }
            .RunAsync([.. schedule.Where(Faults.For(cluster).Contains)]);

        Assert.True(result is { Verdict.IsExact: true, Crashes: 0 }, $"{result.Verdict}, {result.Crashes} "
            + $"failed\n{result.Logs}");
    }

    public sealed class Killing : CrashTests
    {
        [SkippableFact]
        public Task Changes_no_alert() => SurvivesAsync(1, [Fault.Kill, Fault.KillInCheckpoint, Fault.KillInRestore]);
    }

    public sealed class AddingChangingAndRemovingADetector : CrashTests
    {
        [SkippableFact]
        public Task Changes_no_alert_of_another() =>
            SurvivesAsync(3, [Fault.Kill, Fault.KillInCheckpoint, Fault.Kill, Fault.Kill], amongOthers: true);
    }

    public sealed class KillingAmidOpenIntervals : CrashTests
    {
        [SkippableFact]
        public Task Changes_no_alert() => SurvivesAsync(7, [Fault.Kill, Fault.KillInCheckpoint, Fault.ScaleTo2]);
    }

    public sealed class MergedPartitions : CrashTests
    {
        [SkippableFact]
        public Task Keep_their_order_from_owner_to_owner() =>
            SurvivesAsync(Trial.MergedMode, [Fault.KillInCheckpoint, Fault.ScaleTo2, Fault.Kill], amongOthers: true);
    }

    public sealed class KillingAndScalingTheMonitor : CrashTests
    {
        [SkippableFact]
        public Task Change_no_incident_or_silence() => SurvivesAsync(
            Array.FindIndex(Trial.Modes, mode => mode.Contains("monitor")),
            [Fault.Kill, Fault.ScaleTo2, Fault.KillInCheckpoint]);
    }

    public sealed class ScalingAndFreezing : CrashTests
    {
        [SkippableFact]
        public Task Change_no_alert() => SurvivesAsync(2, [Fault.ScaleTo3, Fault.ScaleTo2, Fault.Freeze]);
    }

    public sealed class FreezingInsideARebalance : CrashTests
    {
        [SkippableFact]
        public Task Changes_no_alert() => SurvivesAsync(0, [Fault.FreezeInHandover, Fault.ScaleTo1, Fault.Restart]);
    }

    public sealed class NetworkFaults : CrashTests
    {
        [SkippableFact]
        public Task Change_no_alert() => SurvivesAsync(11, [Fault.PartitionInHandover, Fault.SlowLink]);
    }

    public sealed class TheNewerGroupProtocol : CrashTests
    {
        [SkippableFact]
        public Task Changes_no_alert() =>
            SurvivesAsync(1, [Fault.ScaleTo3, Fault.Kill, Fault.Partition], protocol: "consumer");
    }

    public sealed class BrokerFaults : CrashTests
    {
        [SkippableFact]
        public Task Change_no_alert() =>
            SurvivesAsync(3, [Fault.ProduceErrors, Fault.CommitErrors, Fault.BrokerDown, Fault.Restart]);
    }
}
