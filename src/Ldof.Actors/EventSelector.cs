namespace Ldof.Actors;

/// <summary>Tells a detector how to read events of your own type.</summary>
/// <typeparam name="TEvent">Your type.</typeparam>
public sealed class EventSelector<TEvent>
{
    private static readonly Func<TEvent, double[]> NoValues = _ => [];

    /// <summary>
    /// One number for each feature, which expressions can read by its name. NaN stands for a missing one. Without it,
    /// the features are looked up in <see cref="Fields"/>.
    /// </summary>
    public Func<TEvent, double[]> Values { get; init; } = NoValues;

    /// <summary>
    /// Numbers, text and booleans by name, for expressions and peers. One that is left out, null or NaN is missing.
    /// </summary>
    public Func<TEvent, IReadOnlyDictionary<string, object?>>? Fields { get; init; }

    /// <summary>Each key has a window of its own. Without it, all events share one.</summary>
    public Func<TEvent, string?>? Key { get; init; }

    /// <summary>Needed where an option goes by time.</summary>
    public Func<TEvent, DateTimeOffset?>? Time { get; init; }

    /// <summary>
    /// Gets each event that cannot be scored, with the reason, and the stream goes on. Without it, the reason goes to
    /// the actor system's log as a warning.
    /// </summary>
    public Action<TEvent, string>? OnRejected { get; init; }

    internal bool HasValues => Values != NoValues;
}
