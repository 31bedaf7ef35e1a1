using System.Collections.Concurrent;
using System.Diagnostics;
using System.Runtime.InteropServices;

namespace Ldof.Testing.Kafka.Processes;

/// <summary>A process that we started, with all that it has printed. Disposing of it kills it.</summary>
internal sealed partial class Child : IDisposable
{
    private const int SigTerm = 15;

    private readonly Process _process;
    private readonly ConcurrentQueue<string> _output = [];
    private readonly ConcurrentQueue<string> _log = [];
    private readonly Task _reading;

    /// <param name="isBrief">Spares a .NET process the work that would pay off only in a long or heavy run.</param>
    public Child(string program, IEnumerable<string> arguments, bool isBrief = false)
    {
        var start = new ProcessStartInfo(program, arguments)
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            RedirectStandardInput = true,
        };
        if (isBrief)
        {
            // Optimising waits for 0x400 ms without new methods, and idle threads do not spin.
            start.Environment["DOTNET_TC_CallCountingDelayMs"] = "400";
            start.Environment["DOTNET_ThreadPool_UnfairSemaphoreSpinLimit"] = "0";
            start.Environment["DOTNET_gcConcurrent"] = "0";
        }

        KeepSocketsToOurselves();
        _process = Process.Start(start)!;
        _reading = Task.WhenAll(Collect(_process.StandardOutput, _output), Collect(_process.StandardError, _log));
    }

    public static string LdofAssembly => typeof(Host.Cli).Assembly.Location;

    public IReadOnlyCollection<string> Output => _output;

    public string Log => string.Join('\n', _log);

    public StreamWriter Input => _process.StandardInput;

    public bool HasExited => _process.HasExited;

    public TimeSpan ProcessorTime => _process.TotalProcessorTime;

    public long ResidentBytes
    {
        get
        {
            _process.Refresh();
            return _process.WorkingSet64;
        }
    }

    public long PeakBytes
    {
        get
        {
            _process.Refresh();
            return _process.PeakWorkingSet64;
        }
    }

    public static Child Ldof(params IEnumerable<string> arguments) =>
        new("dotnet", [LdofAssembly, .. arguments], isBrief: true);

    public static Child OnCore(int core, IEnumerable<string> command) =>
        new("taskset", ["--cpu-list", $"{core}", .. command]);

    public void Terminate() => Signal(SigTerm);

    public bool TryTerminate() => TrySignal(SigTerm);

    public void Freeze() => Signal(OperatingSystem.IsMacOS() ? 17 : 19);

    public void Thaw() => Signal(OperatingSystem.IsMacOS() ? 19 : 18);

    public Task LoggedAsync(string text) =>
        Wait.UntilAsync(() => _log.Any(line => line.Contains(text)), () => $"'{text}' in:\n{Log}");

    public async Task<int> ExitAsync()
    {
        await Wait.UntilAsync(() => _process.HasExited && _reading.IsCompleted, () => $"a process to exit:\n{Log}");
        return _process.ExitCode;
    }

    public void Dispose()
    {
        _process.Kill();
        _process.WaitForExit();
    }

    private static Task Collect(StreamReader reader, ConcurrentQueue<string> lines) => Wait.OnOwnThread(() =>
    {
        while (reader.ReadLine() is { } line)
        {
            lines.Enqueue(line);
        }
    });

    /// <summary>
    /// A child would inherit the embedded broker's connections, and hold them open when it goes down.
    /// </summary>
    private static void KeepSocketsToOurselves()
    {
        const int setFlags = 2, closeOnExec = 1, firstOwn = 3;
        foreach (var path in OperatingSystem.IsLinux() ? Directory.GetFileSystemEntries("/proc/self/fd") : [])
        {
            if (int.TryParse(Path.GetFileName(path), out var descriptor) && descriptor >= firstOwn)
            {
                _ = Control(descriptor, setFlags, closeOnExec);
            }
        }
    }

    [LibraryImport("libc", EntryPoint = "fcntl")]
    private static partial int Control(int descriptor, int command, int argument);

    [LibraryImport("libc", EntryPoint = "kill")]
    private static partial int Kill(int process, int signal);

    private bool TrySignal(int signal) => !_process.HasExited && Kill(_process.Id, signal) == 0;

    private void Signal(int signal)
    {
        if (!TrySignal(signal))
        {
            throw new InvalidOperationException($"The process has ended by itself:\n{Log}");
        }
    }
}
