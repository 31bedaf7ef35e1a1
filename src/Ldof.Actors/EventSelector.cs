namespace Ldof.Actors;

/// <summary>Tells a detector how to read events of your own type.</summary>
/// <typeparam name="TEvent">Your type.</typeparam>
public sealed class EventSelector<TEvent>
{
    /// <summary>One number for each feature. NaN stands for a missing one.</summary>
    public required Func<TEvent, double[]> Values { get; init; }

    /// <summary>Each key has a window of its own. Without it, all events share one.</summary>
    public Func<TEvent, string?>? Key { get; init; }

    /// <summary>Needed where an option goes by time.</summary>
    public Func<TEvent, DateTimeOffset?>? Time { get; init; }

    /// <summary>
    /// Gets each event that cannot be scored, with the reason, and the stream goes on. Without it, the reason goes to
    /// the actor system's log as a warning.
    /// </summary>
    public Action<TEvent, string>? OnRejected { get; init; }
}
