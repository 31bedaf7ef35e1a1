using System.Runtime.InteropServices;
using Confluent.Kafka;

namespace Ldof.Kafka.Clients;

/// <summary>The C library inside Confluent.Kafka: which copy of it runs, and how a process with it ends.</summary>
internal static partial class Librdkafka
{
    public const string Name = "librdkafka";

    /// <summary>The package has a build for each family of Linux. The first needs a libsasl2 that few have.</summary>
    private static readonly string[] Builds =
        RuntimeInformation.RuntimeIdentifier.Contains("musl") ? ["alpine-librdkafka"] : [Name, "centos8-librdkafka"];

    private static readonly Lazy<nint> Bundled = new(LoadBundled);

    /// <summary>Comes before any client is made. 0 if the package has no build that loads here.</summary>
    public static nint Load() => Bundled.Value;

    /// <summary>
    /// Has the process end as soon as the runtime has shut down. At exit, the library's OpenSSL frees what its threads
    /// free too as they end, which aborts the process. The handler that is registered last runs first.
    /// </summary>
    public static void SkipCleanUpAtExit(int status)
    {
        if (Bundled.IsValueCreated && !OperatingSystem.IsWindows())
        {
            _ = AtExit(NativeLibrary.GetExport(NativeLibrary.GetMainProgramHandle(), "_exit"), status, library: 0);
        }
    }

    /// <summary>Left to itself, the loader takes a system's older copy before it tries the second build.</summary>
    private static nint LoadBundled()
    {
        var client = typeof(Error).Assembly;
        var library = Builds
            .Select(name =>
                NativeLibrary.TryLoad(name, client, DllImportSearchPath.AssemblyDirectory, out var found) ? found : 0)
            .FirstOrDefault(found => found != 0);
        DllImportResolver resolver = (name, _, _) => name.EndsWith(Name, StringComparison.Ordinal) ? library : 0;
        NativeLibrary.SetDllImportResolver(client, resolver);
        NativeLibrary.SetDllImportResolver(typeof(Librdkafka).Assembly, resolver);
        return library;
    }

    [LibraryImport("libc", EntryPoint = "__cxa_atexit")]
    private static partial int AtExit(nint handler, nint argument, nint library);
}
