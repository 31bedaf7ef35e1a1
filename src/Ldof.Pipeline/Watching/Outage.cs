using Serilog;

namespace Ldof.Pipeline.Watching;

/// <summary>
/// Something outside the worker that may be away. Says so at once, then twice a minute, and when it is back.
/// </summary>
internal sealed class Outage(ILogger log, string what, TimeProvider time)
{
    private static readonly TimeSpan Reminder = TimeSpan.FromSeconds(30);

    private readonly Lock _gate = new();
    private volatile string? _cause;
    private long? _loggedAt;
    private bool _announced;

    /// <summary>What is being waited for and why; null while all is well.</summary>
    public string? Description => _cause is { } cause ? $"{what}: {cause}" : null;

    public void Report(string cause)
    {
        lock (_gate)
        {
            _cause = cause;
            if (_loggedAt is not { } loggedAt || time.GetElapsedTime(loggedAt) >= Reminder)
            {
                (_loggedAt, _announced) = (time.GetTimestamp(), true);
                log.Warning("Waiting for {Dependency:l}: {Cause:l}", what, cause);
            }
        }
    }

    /// <summary>Reports the cause, and waits before another try: longer each time, up to a few seconds.</summary>
    public Task WaitAsync(string cause, int attempt, CancellationToken cancel)
    {
        Report(cause);
        return Task.Delay(TimeSpan.FromMilliseconds(100 << Math.Min(attempt, 5)), time, cancel);
    }

    public void End()
    {
        if (_cause is null)
        {
            return;
        }

        lock (_gate)
        {
            if (_announced)
            {
                log.Information("No longer waiting for {Dependency:l}", what);
            }

            (_cause, _announced) = (null, false);
        }
    }
}
