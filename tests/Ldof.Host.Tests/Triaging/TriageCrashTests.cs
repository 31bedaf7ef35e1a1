using System.Globalization;
using Ldof.Host.Tests.Support;
using Ldof.Testing.Kafka.Trials;
using Xunit.Abstractions;

namespace Ldof.Host.Tests.Triaging;

public sealed class TriageCrashTests(ITestOutputHelper output) : WorkerTest
{
    /// <summary>LDOF_TEST_TRIAGE_FAULTS makes a long run of it.</summary>
    [Fact]
    public async Task A_kill_a_freeze_and_a_stop_lose_no_story_open_none_twice_and_leave_none_open()
    {
        var faults = Environment.GetEnvironmentVariable("LDOF_TEST_TRIAGE_FAULTS") ?? "3";
        using var trial = new TriageTrial(Cluster, seed: 2);

        var result = await trial.RunAsync(int.Parse(faults, CultureInfo.InvariantCulture));

        output.WriteLine($"{result}");
        Assert.True(result.IsSound, $"{result}");
    }
}
