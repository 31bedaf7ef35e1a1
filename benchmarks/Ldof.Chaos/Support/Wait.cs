using System.Diagnostics;
using Ldof.Pipeline;

namespace Ldof.Chaos.Support;

internal static class Wait
{
    /// <summary>
    /// Polls the condition, and fails with the description once far more time has passed than it could need.
    /// </summary>
    public static Task UntilAsync(Func<bool> condition, Func<string> what, int seconds = 180) => OwnThread.Run(() =>
    {
        for (var start = Stopwatch.GetTimestamp(); !condition(); Thread.Sleep(50))
        {
            if (Stopwatch.GetElapsedTime(start).TotalSeconds > seconds)
            {
                throw new TimeoutException($"Gave up waiting for {what()}");
            }
        }
    });
}
