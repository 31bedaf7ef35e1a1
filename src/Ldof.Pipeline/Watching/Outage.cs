using Serilog;

namespace Ldof.Pipeline.Watching;

/// <summary>
/// Something outside the worker that may be away. Says so at once, then twice a minute, and when it is back.
/// </summary>
internal sealed class Outage(ILogger log, string what, TimeProvider time)
{
    private static readonly TimeSpan Reminder = TimeSpan.FromSeconds(30);

    private readonly Lock _gate = new();
    private volatile Reported? _reported;
    private long? _loggedAt;
    private bool _announced;

    public string What => what;

    /// <summary>What is being waited for and why; null while all is well.</summary>
    public string? Description =>
        _reported is { Needless.IsCancellationRequested: false, Cause: var cause } ? $"{what}: {cause}" : null;

    /// <summary>Whether only an operator can end the wait, as by granting a right.</summary>
    public bool NeedsOperator => _reported is { Needless.IsCancellationRequested: false, NeedsOperator: true };

    /// <param name="needless">Cancelled once the work that waits is given up, as when its partition has gone.</param>
    public void Report(string cause, CancellationToken needless = default) => Report(cause, false, needless);

    public void Report(string cause, bool needsOperator, CancellationToken needless)
    {
        lock (_gate)
        {
            _reported = new(cause, needsOperator, needless);
            if (_loggedAt is not { } loggedAt || time.GetElapsedTime(loggedAt) >= Reminder)
            {
                _loggedAt = time.GetTimestamp();
                _announced = true;
                log.Warning("Waiting for {Dependency:l}: {Cause:l}", what, cause);
            }
        }
    }

    /// <summary>Reports the cause, and waits before another try: longer each time, up to a few seconds.</summary>
    public Task WaitAsync(string cause, int attempt, CancellationToken cancel) =>
        WaitAsync(cause, false, attempt, cancel);

    public Task WaitAsync(string cause, bool needsOperator, int attempt, CancellationToken cancel)
    {
        Report(cause, needsOperator, cancel);
        return Task.Delay(TimeSpan.FromMilliseconds(100 << Math.Min(attempt, 5)), time, cancel);
    }

    public void End()
    {
        if (_reported is null)
        {
            return;
        }

        lock (_gate)
        {
            if (_announced)
            {
                log.Information("No longer waiting for {Dependency:l}", what);
            }

            _reported = null;
            _announced = false;
        }
    }

    private sealed record Reported(string Cause, bool NeedsOperator, CancellationToken Needless);
}
