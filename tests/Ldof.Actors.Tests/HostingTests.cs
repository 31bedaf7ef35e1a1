using System.Collections.Concurrent;
using System.Diagnostics;
using Akka;
using Akka.Actor;
using Akka.Hosting;
using Akka.Streams.Dsl;
using Ldof.Core;
using Ldof.Testing.Streams;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace Ldof.Actors.Tests;

public sealed class HostingTests
{
    /// <summary>Akka's phases get next to no time, so that a test need not outwait their usual 5 s.</summary>
    private const string Settings = """
        akka.logger-startup-timeout = 2m
        akka.stream.materializer.subscription-timeout.timeout = 2m
        akka.coordinated-shutdown.default-phase-timeout = 20ms
        akka.coordinated-shutdown.phases.own.timeout = 1s
        akka.coordinated-shutdown.phases.service-stop.depends-on = [own]
        """;

    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(2);
    private static readonly List<TestEvent> Events = TestEvent.Noise(3, 600, keys: 3);
    private static readonly DetectorOptions Plain = Modes.All["plain"];

    private readonly TaskCompletionSource _allTaken = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly TaskCompletionSource<Exception> _failed = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly ConcurrentQueue<long> _delivered = [];
    private DetectorState? _state;

    private static List<long> Expected
    {
        get
        {
            var detector = new Detector(Plain);
            return [.. Events.SelectMany(each => detector.Push(each.Values, each.Key)).Select(alert => alert.Position)];
        }
    }

    [Fact]
    public async Task A_slow_sink_gets_every_alert_though_akkas_phases_and_the_host_have_run_out_of_time()
    {
        var stopping = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        using var host = HostOf(Endless(Events), Lifetime(), async () =>
        {
            await stopping.Task;
            await Task.Delay(10);
        });
        await host.StartAsync();
        await _allTaken.Task.WaitAsync(Patience);

        var stopped = host.StopAsync();
        stopping.SetResult();
        await stopped.WaitAsync(Patience);

        Assert.Equal(Expected, _delivered);
        Assert.InRange(_delivered.Count, 30, 200);
        Assert.False(_failed.Task.IsCompleted);
    }

    [Fact]
    public async Task A_sink_that_outlasts_the_shutdown_timeout_is_a_failure_and_no_state_is_saved()
    {
        using var host = HostOf(Endless(Events), Lifetime(TimeSpan.FromMilliseconds(50)), () => Task.Delay(-1));
        await host.StartAsync();
        await _allTaken.Task.WaitAsync(Patience);

        await host.StopAsync().WaitAsync(Patience);

        Assert.Contains("Raise its ShutdownTimeout", (await _failed.Task.WaitAsync(Patience)).Message);
        Assert.Null(_state);
    }

    [Fact]
    public async Task A_source_that_fails_loses_no_alert_and_the_next_application_goes_on_from_its_state()
    {
        var breaking = Source.From(Events).Select(each => each == Events[300] ? throw new IOException() : each);
        using var first = HostOf(breaking, Lifetime());
        await first.StartAsync();
        var system = first.Services.GetRequiredService<ActorSystem>();
        await system.WhenTerminated.WaitAsync(Patience);
        Assert.IsType<IOException>(await _failed.Task);
        Assert.IsType<CoordinatedShutdown.UnknownReason>(CoordinatedShutdown.Get(system).ShutdownReason);
        Assert.Equal(300, _state?.Position);

        using var second = HostOf(Endless(Events[300..]), Lifetime());
        await second.StartAsync();
        await _allTaken.Task.WaitAsync(Patience);
        await second.StopAsync().WaitAsync(Patience);

        Assert.Equal(Expected, _delivered);
        Assert.Equal(Events.Count, _state?.Position);
    }

    [Fact]
    public async Task A_state_that_does_not_fit_is_a_failure_to_start()
    {
        _state = new Detector(Plain with { K = 6 }).Save();
        using var host = HostOf(Endless(Events), Lifetime());

        var refusal = await Assert.ThrowsAsync<LdofException>(() => host.StartAsync());

        Assert.Contains("k from 6 to 5", refusal.Message);
        Assert.Same(refusal, await _failed.Task.WaitAsync(Patience));
    }

    [Fact]
    public async Task The_applications_own_phases_still_come_before_its_services_stop()
    {
        using var host = HostOf(Endless([]), Lifetime());
        await host.StartAsync();
        var settings = host.Services.GetRequiredService<ActorSystem>().Settings.Config;
        await host.StopAsync().WaitAsync(Patience);

        Assert.Equal(
            ["own", HostedDetector.Phase],
            settings.GetStringList("akka.coordinated-shutdown.phases.service-stop.depends-on"));
    }

    [Theory]
    [InlineData("stop", 0)]
    [InlineData("fail", 1)]
    public async Task A_process_exits_with_0_only_if_its_detector_has_not_failed(string outcome, int status)
    {
        var dotnet = Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet";
        using var process = Process.Start(
            new ProcessStartInfo(dotnet, [typeof(HostedProgram).Assembly.Location, outcome])
            {
                RedirectStandardOutput = true,
            })!;
        try
        {
            var log = await process.StandardOutput.ReadToEndAsync().WaitAsync(Patience);
            await process.WaitForExitAsync();

            Assert.Equal((status, status == 1), (process.ExitCode, log.Contains("The pager is away.")));
        }
        finally
        {
            process.Kill();
        }
    }

    private static Source<TestEvent, NotUsed> Endless(List<TestEvent> events) =>
        Source.From(events).Concat(Source.Never<TestEvent>());

    private DetectorLifetime Lifetime(TimeSpan? timeout = null) => new()
    {
        ShutdownTimeout = timeout ?? Patience,
        Load = _ => Task.FromResult(_state),
        Save = (_, state) => Task.FromResult(_state = state),
        OnFailed = _failed.SetResult,
    };

    private IHost HostOf(Source<TestEvent, NotUsed> events, DetectorLifetime lifetime, Func<Task>? beforeEach = null)
    {
        var selector = new EventSelector<TestEvent>
        {
            Values = each =>
            {
                _ = each == Events[^1] && _allTaken.TrySetResult();
                return each.Values;
            },
            Key = each => each.Key,
        };
        var sink = Sink.ForEachAsync<Alert>(1, async alert =>
        {
            await (beforeEach?.Invoke() ?? Task.CompletedTask);
            _delivered.Enqueue(alert.Position);
        });

        // With room for every alert, all events are taken while the sink still waits.
        var buffered = Flow.Create<Alert>().Buffer(1000, Akka.Streams.OverflowStrategy.Backpressure)
            .ToMaterialized(sink, Keep.Right);
        return new HostBuilder()
            .ConfigureHostOptions(host => host.ShutdownTimeout = TimeSpan.FromMilliseconds(20))
            .ConfigureServices(services => services.AddAkka("application", akka => akka
                .AddHocon(Settings, HoconAddMode.Prepend)
                .WithDetector(Plain, selector, _ => events, _ => buffered, lifetime)))
            .Build();
    }
}
