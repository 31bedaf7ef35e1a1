using System.Diagnostics;
using Ldof.Pipeline;

namespace Ldof.Chaos.Support;

internal static class Wait
{
    /// <summary>
    /// Polls the condition, and fails with the description once far more time has passed than it could need.
    /// </summary>
    public static async Task UntilAsync(Func<bool> condition, Func<string> what, int seconds = 180)
    {
        var start = Stopwatch.GetTimestamp();
        while (!await OwnThread.Run(condition))
        {
            if (Stopwatch.GetElapsedTime(start).TotalSeconds > seconds)
            {
                throw new TimeoutException($"Gave up waiting for {what()}");
            }

            await Task.Delay(50);
        }
    }
}
