using System.Runtime.ExceptionServices;
using Akka;
using Akka.Actor;
using Akka.DependencyInjection;
using Akka.Event;
using Akka.Streams;
using Akka.Streams.Dsl;
using Ldof.Core;

namespace Ldof.Actors;

/// <summary>One detector's stream in an application, from its start to its shutdown or failure.</summary>
internal sealed class HostedDetector(ActorSystem system, DetectorLifetime lifetime)
{
    public const string Phase = "ldof-drain";

    private readonly IDependencyResolver _services = DependencyResolver.For(system).Resolver;
    private readonly SharedKillSwitch _intake = KillSwitches.Shared("ldof-intake");
    private ExceptionDispatchInfo? _sourceFailure;
    private Exception? _failure;

    public static TimeSpan LongestShutdown => TimeSpan.FromDays(1);

    public async Task StartAsync<TEvent>(
        DetectorOptions options,
        EventSelector<TEvent> selector,
        Func<IDependencyResolver, Source<TEvent, NotUsed>> events,
        Func<IDependencyResolver, Sink<Alert, Task<Done>>> alerts)
    {
        try
        {
            var state = lifetime.Load is null ? null : await lifetime.Load(_services);
            var flow = state is null && lifetime.Save is null
                ? DetectorFlow.Create(options, selector).MapMaterializedValue<Task<DetectorState>?>(_ => null)
                : DetectorFlow.Resume(options, selector, state).MapMaterializedValue<Task<DetectorState>?>(end => end);
            var (saved, delivered) = events(_services)
                .RecoverWithRetries(EndAfter<TEvent>, attempts: 1)
                .Via(_intake.Flow<TEvent>())
                .ViaMaterialized(flow, Keep.Right)
                .ToMaterialized(alerts(_services), Keep.Both)
                .Run(system);
            var ended = FinishAsync(delivered, saved);
            CoordinatedShutdown.Get(system).AddTask(Phase, "drain", () => DrainAsync(ended));
        }
        catch (Exception failure)
        {
            Report(failure);
            throw;
        }
    }

    /// <summary>Also where Main returns 0 once its host has stopped, as many do.</summary>
    private static void ExitWithFailure(Exception failure)
    {
        SetCode(null, EventArgs.Empty);
        AppDomain.CurrentDomain.ProcessExit += SetCode;

        static void SetCode(object? sender, EventArgs none) =>
            Environment.ExitCode = Environment.ExitCode == 0 ? 1 : Environment.ExitCode;
    }

    /// <summary>A failure would overtake the events that are under way, so it waits for their alerts.</summary>
    private Source<TEvent, NotUsed> EndAfter<TEvent>(Exception failure)
    {
        _sourceFailure = ExceptionDispatchInfo.Capture(failure);
        return Source.Empty<TEvent>();
    }

    private async Task FinishAsync(Task delivered, Task<DetectorState>? saved)
    {
        try
        {
            await delivered;
            if (lifetime.Save is { } save && Volatile.Read(ref _failure) is null)
            {
                await save(_services, await saved!);
            }

            _sourceFailure?.Throw();
        }
        catch (Exception failure)
        {
            try
            {
                Report(failure);
            }
            finally
            {
                _ = CoordinatedShutdown.Get(system).Run(CoordinatedShutdown.UnknownReason.Instance);
            }
        }
    }

    private async Task<Done> DrainAsync(Task ended)
    {
        _intake.Shutdown();
        await ended.WaitAsync(lifetime.ShutdownTimeout).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (!ended.IsCompleted)
        {
            Report(new LdofException(
                $"The detector had not delivered its last alerts, or saved its state, after {lifetime.ShutdownTimeout}."
                + " Raise its ShutdownTimeout, or make its sink faster."));
        }

        return Done.Instance;
    }

    private void Report(Exception failure)
    {
        if (Interlocked.CompareExchange(ref _failure, failure, null) is null)
        {
            system.Log.Error(failure, "A detector has failed, so the actor system shuts down");
            (lifetime.OnFailed ?? ExitWithFailure)(failure);
        }
    }
}
