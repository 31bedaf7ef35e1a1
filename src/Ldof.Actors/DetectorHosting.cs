using Akka;
using Akka.Actor;
using Akka.DependencyInjection;
using Akka.Hosting;
using Akka.Streams.Dsl;
using Ldof.Core;

namespace Ldof.Actors;

/// <summary>Runs a detector for as long as an Akka.Hosting application runs.</summary>
public static class DetectorHosting
{
    /// <summary>
    /// Starts a stream from the events through a <see cref="DetectorFlow"/> to the alerts when the application starts.
    /// At shutdown it takes no more events, and has two minutes to deliver the alerts of those that it has. If the
    /// stream fails, the actor system is shut down and the process exits with 1, as a detector that has stopped would
    /// look like one with nothing to report.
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
        Func<IDependencyResolver, Sink<Alert, Task<Done>>> alerts) =>
        builder.WithDetector(options, selector, events, alerts, new DetectorLifetime());

    /// <summary>The same, with saved state, another time to shut down in, or another answer to a failure.</summary>
    /// <param name="builder">The application's actor system.</param>
    /// <param name="options">What alerts.</param>
    /// <param name="selector">How to read an event.</param>
    /// <param name="events">Makes the source, from the application's services.</param>
    /// <param name="alerts">Makes the sink, such as <c>Sink.ForEach</c>.</param>
    /// <param name="lifetime">How it starts and ends.</param>
    /// <exception cref="LdofException">The options cannot work. The message says why.</exception>
    public static AkkaConfigurationBuilder WithDetector<TEvent>(
        this AkkaConfigurationBuilder builder,
        DetectorOptions options,
        EventSelector<TEvent> selector,
        Func<IDependencyResolver, Source<TEvent, NotUsed>> events,
        Func<IDependencyResolver, Sink<Alert, Task<Done>>> alerts,
        DetectorLifetime lifetime)
    {
        ArgumentNullException.ThrowIfNull(builder);
        ArgumentNullException.ThrowIfNull(lifetime);
        DetectorFlow.Define(options, selector);
        if (lifetime.ShutdownTimeout <= TimeSpan.Zero || lifetime.ShutdownTimeout > HostedDetector.LongestShutdown)
        {
            throw new UsageException(
                $"ShutdownTimeout is {lifetime.ShutdownTimeout}, but must be more than zero and at most a day.");
        }

        return builder.AddHocon(ShutdownPhase(builder), HoconAddMode.Prepend).AddStartup(
            (system, _) => new HostedDetector(system, lifetime).StartAsync(options, selector, events, alerts));
    }

    /// <summary>
    /// Akka gives up on a phase after 5 s. Detectors keep their own time in a phase of their own, which leaves the
    /// application's phases as they are.
    /// </summary>
    private static string ShutdownPhase(AkkaConfigurationBuilder builder)
    {
        const string Phases = "akka.coordinated-shutdown.phases";
        var next = $"{Phases}.{CoordinatedShutdown.PhaseServiceStop}.depends-on";
        var others = builder.Configuration.HasValue ? builder.Configuration.Value.GetStringList(next, []) : [];
        return $"""
            {Phases}.{HostedDetector.Phase}.depends-on = [{CoordinatedShutdown.PhaseServiceRequestsDone}]
            {Phases}.{HostedDetector.Phase}.timeout = {HostedDetector.LongestShutdown.TotalMinutes + 1}m
            {next} = [{string.Join(", ", others.Union([HostedDetector.Phase]).Select(name => $"\"{name}\""))}]
            """;
    }
}
