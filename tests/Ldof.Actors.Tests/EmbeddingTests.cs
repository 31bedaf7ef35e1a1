using System.Text;
using Akka;
using Akka.Actor;
using Akka.Streams;
using Akka.Streams.Dsl;
using Ldof.Core;
using Ldof.Formats.Alerts;
using Ldof.Pipeline.Tests;
using Ldof.Testing.Streams;

namespace Ldof.Actors.Tests;

public sealed class EmbeddingTests : DetectorTestKit
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(1);
    private static readonly List<TestEvent> Events = TestEvent.Noise(3, 1500, keys: 3);
    private static readonly DetectorOptions Plain = Modes.All["plain"];

    private static readonly EventSelector<TestEvent> Selector =
        new() { Values = each => each.Values, Key = each => each.Key, Time = each => each.Time };

    private static readonly EventSelector<TestEvent> ByName =
        new() { Fields = FieldsOf, Key = Selector.Key, Time = Selector.Time };

    public static TheoryData<string> EveryMode => [.. Modes.Names, "peers by a field"];

    [Theory]
    [MemberData(nameof(EveryMode))]
    public async Task The_flow_and_the_detector_give_the_workers_alerts(string mode)
    {
        var options = OptionsOf(mode);

        // With values alone, an expression finds the key under the name that a Kafka record's key has.
        var ofValues = options with { Where = options.Where?.Replace("key", "@key", StringComparison.Ordinal) };
        var (byName, byValue) = (new Detector(options), new Detector(ofValues));

        var expected = await WorkersAlertsAsync(options);

        Assert.Equal(expected, Contents(await RunAsync(DetectorFlow.Create(options, ByName), Events)));
        Assert.Equal(expected, Contents(Events.SelectMany(e => byName.PushFields(FieldsOf(e), e.Key, e.Time))));
        if (options.Peers != "site")
        {
            Assert.Equal(expected, Contents(await RunAsync(DetectorFlow.Create(ofValues, Selector), Events)));
            Assert.Equal(expected, Contents(Events.SelectMany(e => byValue.Push(e.Values, e.Key, e.Time))));
        }
    }

    [Theory]
    [MemberData(nameof(EveryMode))]
    public async Task Handing_the_state_between_flows_and_detectors_at_random_points_changes_no_alert(string mode)
    {
        var options = OptionsOf(mode);
        var random = new Random(7);
        List<Alert> alerts = [];
        DetectorState? state = null;
        for (var from = 0; from < Events.Count; from = (int)state.Position)
        {
            var part = Events.GetRange(from, Math.Min(random.Next(4) * random.Next(80), Events.Count - from));
            if (random.Next(2) == 0)
            {
                var (saved, sent) = Source.From(part)
                    .ViaMaterialized(DetectorFlow.Resume(options, ByName, state), Keep.Right)
                    .ToMaterialized(Sink.Seq<Alert>(), Keep.Both)
                    .Run(Sys);
                alerts.AddRange(await sent.WaitAsync(Patience));
                state = await saved.WaitAsync(Patience);
            }
            else
            {
                // Every save must be whole, and not only a detector's first.
                var detector = new Detector(options, state);
                foreach (var each in part)
                {
                    alerts.AddRange(detector.PushFields(FieldsOf(each), each.Key, each.Time));
                    _ = random.Next(30) == 0 ? detector.Save() : null;
                }

                state = detector.Save();
            }

            using var file = new MemoryStream();
            state.WriteTo(file);
            state = DetectorState.ReadFrom(new MemoryStream(file.ToArray()));
        }

        Assert.Equal(await WorkersAlertsAsync(options), Contents(alerts));
    }

    [Fact]
    public async Task Each_run_of_a_resumed_flow_starts_from_the_same_state_and_hands_back_the_right_event()
    {
        var detector = new Detector(Plain);
        Events[..700].ForEach(each => detector.Push(each.Values, each.Key, each.Time));
        List<TestEvent> rejected = [];
        var selector = new EventSelector<TestEvent>
        {
            Values = Selector.Values,
            Key = Selector.Key,
            Time = Selector.Time,
            OnRejected = (each, _) => rejected.Add(each),
        };
        var flow = DetectorFlow.Resume(Plain, selector, detector.Save()).MapMaterializedValue(_ => NotUsed.Instance);
        var narrow = new TestEvent([1]);

        var first = await RunAsync(flow, [narrow, .. Events[700..]]);
        var second = await RunAsync(flow, [narrow, .. Events[700..]]);

        Assert.Equal([narrow, narrow], rejected);
        Assert.NotEmpty(first);
        Assert.Equal(Contents(first), Contents(second));
    }

    [Fact]
    public async Task A_flow_that_is_cancelled_or_fails_hands_over_no_state()
    {
        var flow = DetectorFlow.Resume(Plain, Selector, state: null);
        Task<DetectorState> Run(Source<TestEvent, NotUsed> then, int alerts) => Source.From(Events).Concat(then)
            .ViaMaterialized(flow, Keep.Right).Take(alerts).To(Sink.Ignore<Alert>()).Run(Sys).WaitAsync(Patience);

        var cancelled = await Assert.ThrowsAsync<LdofException>(() => Run(Source.Never<TestEvent>(), 1));
        await Assert.ThrowsAsync<IOException>(() => Run(Source.Failed<TestEvent>(new IOException()), int.MaxValue));

        Assert.Contains("complete its source", cancelled.Message);
    }

    [Fact]
    public void A_selector_that_lacks_what_the_options_need_is_refused_at_once()
    {
        static string Refusal(DetectorOptions options, EventSelector<TestEvent> selector) =>
            Assert.ThrowsAny<LdofException>(() => DetectorFlow.Create(options, selector)).Message;

        Assert.Contains("Give it Values or Fields", Refusal(Plain, new()));
        Assert.Contains("No field is watched", Refusal(Plain, ByName));
        Assert.Contains("a Key", Refusal(Plain with { Peers = "all" }, new() { Values = Selector.Values }));
        Assert.Contains("'site', which is no", Refusal(OptionsOf("peers by a field"), Selector));
    }

    [Fact]
    public async Task Counting_events_takes_neither_values_nor_fields()
    {
        var options = Plain with { Every = TimeSpan.FromMinutes(1), Compute = ["n=count()"], Grace = TimeSpan.Zero };
        var minutes = Enumerable.Range(0, 30).SelectMany(minute => Enumerable.Repeat(minute, minute == 25 ? 9 : 2));
        var flow = DetectorFlow.Create(options, new EventSelector<TestEvent> { Time = Selector.Time });

        var alerts =
            await RunAsync(flow, [.. minutes.Select(m => new TestEvent([], "", TestEvent.Start.AddMinutes(m)))]);

        Assert.Equal(9, Assert.Single(alerts).Features[0].Value);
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

    private static DetectorOptions OptionsOf(string mode) =>
        (mode == "peers by a field" ? Modes.All["peers"] with { Peers = "site" } : Modes.Named(mode)) with
        {
            Features = TestEvent.Features(2),
            KeyFields = [],
        };

    private static string SiteOf(TestEvent each) => each.Key == "k1" ? "north" : "south";

    private static Dictionary<string, object?> FieldsOf(TestEvent each) =>
        new() { ["x0"] = each.Values[0], ["x1"] = each.Values[1], ["key"] = each.Key, ["site"] = SiteOf(each) };

    /// <summary>All of an alert but where its event came from, which a program's events do not have.</summary>
    private static List<string> Contents(IEnumerable<Alert> alerts) =>
    [
        .. alerts.Select(alert => alert with { Source = new("events", null, alert.Position), Event = null })
            .Select(alert => Encoding.UTF8.GetString(AlertJson.ToBytes(alert)))
            .Select(json => json.Replace("events/0/", "events/", StringComparison.Ordinal)),
    ];

    private async Task<List<string>> WorkersAlertsAsync(DetectorOptions options)
    {
        var records = Events.ConvertAll(each => $"{{\"site\":\"{SiteOf(each)}\",{each.ToJson()[1..]}");
        var alerts = (await DetectAsync(Setup(options, features: 2), new Run(records))).Alerts;
        Assert.NotEmpty(alerts);
        return Contents(alerts);
    }

    private async Task<IReadOnlyList<Alert>> RunAsync(Flow<TestEvent, Alert, NotUsed> flow, List<TestEvent> events) =>
        await Source.From(events).Via(flow).RunWith(Sink.Seq<Alert>(), Sys.Materializer()).WaitAsync(Patience);
}
