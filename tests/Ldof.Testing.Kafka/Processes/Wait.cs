using System.Diagnostics;

namespace Ldof.Testing.Kafka.Processes;

internal static class Wait
{
    /// <summary>
    /// Polls the condition, and fails with the description once far more time has passed than it could need.
    /// </summary>
    public static Task UntilAsync(Func<bool> condition, Func<string> what, int seconds = 180) => OnOwnThread(() =>
    {
        for (var start = Stopwatch.GetTimestamp(); !condition(); Thread.Sleep(50))
        {
            if (Stopwatch.GetElapsedTime(start).TotalSeconds > seconds)
            {
                throw new TimeoutException($"Gave up waiting for {what()}");
            }
        }
    });

    /// <summary>Work that blocks would starve the pool, which the code under test needs.</summary>
    public static Task OnOwnThread(Action work) =>
        Task.Factory.StartNew(work, default, TaskCreationOptions.LongRunning, TaskScheduler.Default);
}
