using Akka;
using Akka.Actor;
using Akka.DependencyInjection;
using Akka.Event;
using Akka.Hosting;
using Akka.Streams;
using Akka.Streams.Dsl;
using Ldof.Core;

namespace Ldof.Actors;

/// <summary>Runs a detector for as long as an Akka.Hosting application runs.</summary>
public static class DetectorHosting
{
    /// <summary>
    /// Starts a stream from the events through a <see cref="DetectorFlow"/> to the alerts when the application starts.
    /// At shutdown it takes no more events, and delivers the alerts of those that it has. If the stream fails, the
    /// actor system is shut down, as a detector that has stopped would look like one with nothing to report.
    /// </summary>
    /// <param name="builder">The application's actor system.</param>
    /// <param name="options">What alerts.</param>
    /// <param name="selector">How to read an event.</param>
    /// <param name="events">Makes the source, from the application's services.</param>
    /// <param name="alerts">Makes the sink, such as <c>Sink.ForEach</c>.</param>
    /// <exception cref="LdofException">The options cannot work. The message says why.</exception>
    public static AkkaConfigurationBuilder WithDetector<TEvent>(
        this AkkaConfigurationBuilder builder,
        DetectorOptions options,
        EventSelector<TEvent> selector,
        Func<IDependencyResolver, Source<TEvent, NotUsed>> events,
        Func<IDependencyResolver, Sink<Alert, Task<Done>>> alerts)
    {
        ArgumentNullException.ThrowIfNull(builder);
        var flow = DetectorFlow.Create(options, selector);
        return builder.AddStartup((system, _) =>
        {
            var services = DependencyResolver.For(system).Resolver;
            var (intake, delivered) = events(services)
                .ViaMaterialized(KillSwitches.Single<TEvent>(), Keep.Right)
                .Via(flow)
                .ToMaterialized(alerts(services), Keep.Both)
                .Run(system);
            var ended = ShutDownOnFailureAsync(delivered, system);
            CoordinatedShutdown.Get(system).AddTask(CoordinatedShutdown.PhaseServiceRequestsDone, "drain-ldof", () =>
            {
                intake.Shutdown();
                return ended;
            });
        });
    }

    private static async Task<Done> ShutDownOnFailureAsync(Task delivered, ActorSystem system)
    {
        try
        {
            await delivered;
        }
        catch (Exception failure)
        {
            system.Log.Error(failure, "A detector's stream has failed, so the actor system shuts down");
            _ = CoordinatedShutdown.Get(system).Run(CoordinatedShutdown.UnknownReason.Instance);
        }

        return Done.Instance;
    }
}
