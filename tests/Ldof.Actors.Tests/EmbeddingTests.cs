using System.Collections.Concurrent;
using Akka.Actor;
using Akka.Hosting;
using Akka.Streams;
using Akka.Streams.Dsl;
using Ldof.Core;
using Ldof.Testing.Streams;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace Ldof.Actors.Tests;

public sealed class EmbeddingTests : DetectorTestKit
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(1);
    private static readonly List<TestEvent> Events = TestEvent.Noise(3, 1500, keys: 3);
    private static readonly DetectorOptions Plain = Modes.All["plain"];

    private static readonly EventSelector<TestEvent> Selector =
        new() { Values = each => each.Values, Key = each => each.Key, Time = each => each.Time };

    /// <summary>A program that has its numbers at hand has no fields to compute from.</summary>
    public static TheoryData<string> ModesOfNumbers =>
        [.. Modes.All.Where(mode => mode.Value.Compute.Count == 0).Select(mode => mode.Key)];

    [Theory]
    [MemberData(nameof(ModesOfNumbers))]
    public async Task The_flow_and_the_detector_give_the_workers_alerts(string mode)
    {
        var options = Modes.All[mode];
        var detector = new Detector(options);

        var streamed = await RunAsync(DetectorFlow.Create(options, Selector), Events);
        var pushed = Events.SelectMany(each => detector.Push(each.Values, each.Key, each.Time));

        var expected = Contents((await DetectAsync(Events, options)).Alerts);
        Assert.NotEmpty(expected);
        Assert.Equal(expected, Contents(streamed));
        Assert.Equal(expected, Contents(pushed));
    }

    [Fact]
    public async Task Each_run_of_one_flow_has_its_own_history_and_leaves_no_actor_behind()
    {
        var flow = DetectorFlow.Create(Plain with { Name = "pumps" }, Selector);

        var runs = await Task.WhenAll(RunAsync(flow, Events), RunAsync(flow, Events));
        var later = await RunAsync(flow, Events);

        Assert.StartsWith("pumps/", later[0].Id);
        Assert.All(runs, run => Assert.Equal(Contents(later), Contents(run)));
        await AwaitAssertAsync(
            () => Assert.ThrowsAsync<ActorNotFoundException>(
                () => Sys.ActorSelection("/user/ldof-*").ResolveOne(TimeSpan.FromSeconds(1))),
            Patience);
    }

    [Fact]
    public async Task An_event_that_cannot_be_scored_is_handed_back_and_the_stream_goes_on()
    {
        List<TestEvent> bad = [new([1, double.NaN]), new([1]), new([double.PositiveInfinity, 1])];
        var rejected = new List<(TestEvent, string)>();
        var selector = new EventSelector<TestEvent>
        {
            Values = Selector.Values,
            Key = Selector.Key,
            OnRejected = (each, reason) => rejected.Add((each, reason)),
        };

        var alerts =
            await RunAsync(DetectorFlow.Create(Plain, selector), [.. Events[..1200], .. bad, .. Events[1200..]]);

        Assert.Equal(bad, rejected.Select(each => each.Item1));
        Assert.Contains("'x1' is NaN", rejected[0].Item2);
        Assert.Equal((await DetectAsync(Events, Plain)).Alerts.Select(a => a.Score), alerts.Select(a => a.Score));
    }

    [Fact]
    public async Task A_hosted_detector_delivers_what_it_has_taken_before_the_application_stops()
    {
        var taken = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        var alerts = new ConcurrentQueue<Alert>();
        var selector = new EventSelector<TestEvent>
        {
            Values = each =>
            {
                if (each == Events[^1])
                {
                    taken.SetResult();
                }

                return each.Values;
            },
            Key = Selector.Key,
            Time = Selector.Time,
        };
        using var host = HostOf(selector, Source.From(Events).Concat(Source.Never<TestEvent>()), alerts.Enqueue);

        await host.StartAsync();
        await taken.Task.WaitAsync(Patience);
        await host.StopAsync();

        Assert.Equal(Contents((await DetectAsync(Events, Plain)).Alerts), Contents(alerts));
    }

    [Fact]
    public async Task A_hosted_detector_that_fails_ends_its_actor_system()
    {
        using var host = HostOf(Selector, Source.From(Events), _ => throw new IOException("The pager is away."));

        await host.StartAsync();

        var system = host.Services.GetRequiredService<ActorSystem>();
        await system.WhenTerminated.WaitAsync(Patience);
        Assert.IsType<CoordinatedShutdown.UnknownReason>(CoordinatedShutdown.Get(system).ShutdownReason);
    }

    private static IHost HostOf(
        EventSelector<TestEvent> selector, Source<TestEvent, Akka.NotUsed> events, Action<Alert> onAlert) =>
        new HostBuilder()
            .ConfigureServices(services => services.AddAkka("application", akka =>
                akka.WithDetector(Plain, selector, _ => events, _ => Sink.ForEach(onAlert))))
            .Build();

    private static List<string> Contents(IEnumerable<Alert> alerts) =>
    [
        .. alerts.Select(alert => $"{alert.Position} {alert.Key} {alert.Time:O} {alert.Score:R} {alert.Rank} "
            + $"{alert.WindowSize} {alert.Suppressed} {string.Join(' ', alert.Features)}"),
    ];

    private async Task<IReadOnlyList<Alert>> RunAsync(
        Flow<TestEvent, Alert, Akka.NotUsed> flow, List<TestEvent> events) =>
        await Source.From(events).Via(flow).RunWith(Sink.Seq<Alert>(), Sys.Materializer()).WaitAsync(Patience);
}
