using Ldof.Host.Tests.Support;
using Ldof.Testing.Kafka.Trials;
using Xunit.Abstractions;

namespace Ldof.Host.Tests.Triaging;

public sealed class TriageCrashTests(ITestOutputHelper output) : WorkerTest
{
    [Fact]
    public async Task A_kill_a_freeze_and_a_stop_lose_no_story_open_none_twice_and_leave_none_open()
    {
        using var trial = new TriageTrial(Cluster, seed: 2);

        var result = await trial.RunAsync(faults: 3);

        output.WriteLine($"{result}");
        Assert.True(result.IsSound, $"{result}");
    }
}
