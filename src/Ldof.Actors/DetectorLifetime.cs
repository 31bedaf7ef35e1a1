using Akka.DependencyInjection;
using Ldof.Core;

namespace Ldof.Actors;

/// <summary>How a hosted detector starts and ends.</summary>
public sealed class DetectorLifetime
{
    /// <summary>
    /// How long a shutdown waits for the last alerts to be delivered and the state to be saved, before the detector
    /// counts as failed. Two minutes by default, and at most a day.
    /// </summary>
    public TimeSpan ShutdownTimeout { get; init; } = TimeSpan.FromMinutes(2);

    /// <summary>Gives the state to start from, or null for none. It runs before the source is made.</summary>
    public Func<IDependencyResolver, Task<DetectorState?>>? Load { get; init; }

    /// <summary>Gets the state once the events have ended and the sink has finished with every alert.</summary>
    public Func<IDependencyResolver, DetectorState, Task>? Save { get; init; }

    /// <summary>
    /// Hears of a failure, before the actor system shuts down. Without it, the process exits with 1 in place of 0.
    /// </summary>
    public Action<Exception>? OnFailed { get; init; }
}
