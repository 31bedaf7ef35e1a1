using System.Diagnostics;

namespace Ldof.Speed;

/// <summary>A whole process, from start to exit, pinned to the first so many cores.</summary>
internal sealed record Run(double Seconds, long PeakBytes, string Output)
{
    public static Run Of(int cores, string[] command, Action<TextWriter>? input = null)
    {
        var start = new ProcessStartInfo("taskset", ["--cpu-list", $"0-{cores - 1}", .. command])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        var clock = Stopwatch.StartNew();
        using var process = Process.Start(start)!;
        var (output, errors) = (process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
        var feeding = Task.Run(() =>
        {
            using var writer = new StreamWriter(process.StandardInput.BaseStream, bufferSize: 1 << 16);
            input?.Invoke(writer);
        });

        var peak = 0L;
        while (!process.WaitForExit(100))
        {
            peak = Math.Max(peak, PeakOf(process));
        }

        var seconds = clock.Elapsed.TotalSeconds;
        if (process.ExitCode != 0)
        {
            throw new InvalidOperationException($"{string.Join(' ', command)} failed:\n{errors.Result}");
        }

        feeding.Wait();
        return new Run(seconds, peak, output.Result);
    }

    private static long PeakOf(Process process)
    {
        try
        {
            process.Refresh();
            return process.PeakWorkingSet64;
        }
        catch (InvalidOperationException)
        {
            // It has just exited.
            return 0;
        }
    }
}
