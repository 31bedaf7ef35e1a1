using System.Runtime.InteropServices;
using Ldof.Host.Tests.Support;
using Ldof.Testing.Kafka.Processes;

namespace Ldof.Host.Tests.Workers;

/// <summary>A worker's librdkafka, as glibc's loader reports on it.</summary>
public sealed class NativeLibraryTests : WorkerTest
{
    [SkippableFact]
    public async Task A_worker_passes_over_the_system_s_copy_and_exits_without_cleaning_up()
    {
        var bundled = Path.Combine(AppContext.BaseDirectory, "runtimes/linux-x64/native/centos8-librdkafka.so");
        Skip.IfNot(OperatingSystem.IsLinux() && RuntimeInformation.RuntimeIdentifier is var id
            && id.EndsWith("x64", StringComparison.Ordinal) && !id.Contains("musl"));
        using var scratch = new Scratch();
        var systemCopy = scratch.Write("librdkafka.so", "");
        File.Copy(bundled, systemCopy, overwrite: true);
        using var worker = new Child(
            "env",
            ["LD_DEBUG=files", $"LD_LIBRARY_PATH={Path.GetDirectoryName(systemCopy)}", "dotnet", Child.LdofAssembly,
                .. RunArguments()]);
        await worker.LoggedAsync("Reading");

        worker.Terminate();

        Assert.Equal(0, await worker.ExitAsync());
        Assert.DoesNotContain($"calling init: {systemCopy}", worker.Log);
        Assert.Matches("calling init: .*librdkafka", worker.Log);
        Assert.DoesNotMatch("calling fini: .*librdkafka", worker.Log);
    }
}
