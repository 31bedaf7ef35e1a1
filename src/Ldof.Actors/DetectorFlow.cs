using Akka;
using Akka.Streams.Dsl;
using Ldof.Core;
using Ldof.Core.Engine;
using Ldof.Core.Options;

namespace Ldof.Actors;

/// <summary>The <c>ldof</c> worker's detector, as a part of your own stream.</summary>
public static class DetectorFlow
{
    /// <summary>
    /// A flow from events to their alerts, in order and with back-pressure. Each time that it is materialised it starts
    /// with no history and with actors of its own, on the stream's actor system, and they stop when the stream ends.
    /// </summary>
    /// <exception cref="LdofException">The options cannot work. The message says why.</exception>
    public static Flow<TEvent, Alert, NotUsed> Create<TEvent>(DetectorOptions options, EventSelector<TEvent> selector)
    {
        var detector = Define(options, selector);
        return Flow.Setup((materializer, _) =>
                new DetectorRun<TEvent>(new NumberReader(detector), selector, materializer.System.Log).Connect())
            .MapMaterializedValue(_ => NotUsed.Instance);
    }

    /// <summary>
    /// The same flow, which starts from a saved state and hands one over once its source has completed and its last
    /// alert has left it. If the stream fails or is cancelled, there is no such state, and the task fails.
    /// </summary>
    /// <param name="options">Those that only pick alerts from scores may differ from the saved detector's.</param>
    /// <param name="selector">How to read an event.</param>
    /// <param name="state">Null starts with no history.</param>
    /// <exception cref="LdofException">The options cannot work, or not with this state.</exception>
    public static Flow<TEvent, Alert, Task<DetectorState>> Resume<TEvent>(
        DetectorOptions options, EventSelector<TEvent> selector, DetectorState? state)
    {
        var detector = Define(options, selector);

        // Opened now, so that a state that does not fit throws here. The first run uses it up.
        var first = DetectorState.Open(state, detector);
        return Flow.Setup((materializer, _) =>
            {
                var reader = Interlocked.Exchange(ref first, null) ?? DetectorState.Open(state, detector);
                return new DetectorRun<TEvent>(reader, selector, materializer.System.Log).ConnectAndSave();
            })
            .MapMaterializedValue(saved => saved.Unwrap());
    }

    /// <summary>Refuses at once what would have every event rejected.</summary>
    internal static DetectorDefinition Define<TEvent>(DetectorOptions options, EventSelector<TEvent> selector)
    {
        ArgumentNullException.ThrowIfNull(options);
        ArgumentNullException.ThrowIfNull(selector);
        var detector = NumberReader.Define(options);
        var problem = selector switch
        {
            { Key: null } when options.Peers is not null =>
                "Peers judges keys against each other. Give the selector a Key.",
            { HasValues: false, Fields: null } when options.Features.Count > 0 || !options.NamesWatched =>
                "The selector reads no numbers from an event. Give it Values or Fields.",
            { HasValues: false } when !options.NamesWatched => NumberReader.NothingWatched,
            { Fields: null } => new NumberReader(detector, width: selector.HasValues ? null : 0).LackOfFields?.Detail,
            _ => null,
        };
        return problem is null ? detector : throw new UsageException(problem);
    }
}
