using Ldof.Testing.Kafka.Processes;

namespace Ldof.Host.Tests.Workers;

public sealed class FullMemoryTests
{
    [Fact]
    public async Task A_process_with_more_keys_than_memory_keeps_its_established_ones_and_says_so()
    {
        const int Established = 20;
        using var process = new Child(
            "env",
            [
                "DOTNET_GCHeapHardLimit=6000000", "dotnet", Child.LdofAssembly, "replay", "-", "--preset", "monitor",
                "--key", "host", "--time", "at", "--features", "load", "--output", "json",
            ]);
        var random = new Random(1);
        List<string> rows = ["at,host,load"];
        for (var minute = 0; minute <= 114; minute++)
        {
            // The flood's windows would take twice the 96 MB.
            rows.AddRange(Enumerable.Range(0, minute is >= 100 and < 114 ? 25_000 : Established).Select(host =>
                $"{1_773_000_000 + (60 * minute)},h{host},{(minute == 114 ? 77777 : random.Next(100))}"));
        }

        await process.Input.WriteLineAsync(string.Join('\n', rows));
        process.Input.Close();

        Assert.True(await process.ExitAsync() == 0, process.Log);
        Assert.Equal(Established, process.Output.Count(alert => alert.Contains("77777")));
        Assert.Contains("Memory is full, so not every key is watched", process.Log);
    }
}
