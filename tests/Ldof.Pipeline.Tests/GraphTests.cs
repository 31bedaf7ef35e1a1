using Akka.Actor;
using Akka.Streams;
using Akka.Streams.Dsl;
using Akka.Streams.TestKit;
using Ldof.Actors.Stages;
using Ldof.Core.Batches;
using Ldof.Formats.Events;
using Ldof.Testing.Streams;
using Serilog.Core;

namespace Ldof.Pipeline.Tests;

public sealed class GraphTests : DetectorTestKit
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(1);
    private static readonly List<TestEvent> Events = TestEvent.Noise(5, 1500, features: 1);

    [Fact]
    public async Task Pruned_events_never_reach_the_deciding_actor_and_change_no_alert()
    {
        var options = Modes.All["everything passes"];
        var setup = Setup(options, 1);

        var outcome = await DetectAsync(setup, new Run(Events));

        Assert.InRange(setup.Detectors[0].Counters[Counted.Pruned], 300, 1400);
        Assert.Equal(outcome.Scores.Where(score => score >= 0.5), outcome.Candidates);
        Assert.Equal(
            NaiveStream.Alerts(Events, options).Select(alert => (alert.Event, alert.Rank)),
            outcome.Alerts.Select(alert => ((int)alert.Source.Position, alert.Rank)));
    }

    [Fact]
    public async Task An_actor_that_throws_fails_the_stream_and_all_of_them_stop()
    {
        var (source, running, supervisor) = await StartAsync();
        var decider = await WatchAsync(await Sys.ActorSelection(supervisor.Path / "decider").ResolveOne(Patience));

        supervisor.Tell(new IndexPoints(0, null!));

        Assert.IsType<NullReferenceException>(
            (await Assert.ThrowsAnyAsync<Exception>(() => running)).GetBaseException());
        await ExpectTerminatedAsync(decider, Patience);
        await source.ExpectCancellationAsync();
    }

    [Theory]
    [InlineData("index-1")]
    [InlineData("scorer-0")]
    [InlineData("decider")]
    public async Task An_actor_that_stops_fails_the_stream(string name)
    {
        var (_, running, supervisor) = await StartAsync();

        Sys.Stop(await Sys.ActorSelection(supervisor.Path / name).ResolveOne(Patience));

        Assert.Contains(
            "was stopped", (await Assert.ThrowsAnyAsync<Exception>(() => running)).GetBaseException().Message);
    }

    [Fact]
    public async Task The_source_is_never_more_than_a_few_batches_ahead_of_the_sink()
    {
        var setup = Setup(Modes.All["plain"], 1);
        var pulled = 0;
        var sink = Source.From(BatchesOf(setup, new Run(Events) { LargestBatch = 1 }))
            .Select(batch => (batch, Interlocked.Increment(ref pulled)).batch)
            .Via(Graph(setup))
            .RunWith(this.SinkProbe<DetectedBatch<InputPartition>>(), Sys.Materializer());

        for (var taken = 1; taken <= 500; taken++)
        {
            await sink.RequestAsync(1);
            await sink.ExpectNextAsync(TimeSpan.FromMinutes(1));
            Assert.InRange(Volatile.Read(ref pulled) - taken, 0, 16);
        }
    }

    [Fact]
    public async Task A_registry_that_is_away_delays_events_and_alerts_but_loses_and_repeats_none()
    {
        var options = Modes.All["plain"];
        var decoders = new TopicDecoderFactory([Reading(options, 1)], null);
        var setup =
            new PipelineSetup(Setup(options, 1).Detectors, () => new OftenAway(decoders.Create()), Logger.None, 2);

        var outcome = await DetectAsync(setup, new Run(Events));

        Assert.Equal((await DetectAsync(Events, options)).Json, outcome.Json);
        Assert.Equal(
            (Events.Count, 0), (setup.Detectors[0].Counters[Counted.Events], setup.Detectors[0].Counters.Rejected));
    }

    /// <summary>A stream that has had one batch, and waits for more.</summary>
    private async Task<(TestPublisher.Probe<RecordBatch<InputPartition>>, Task, IActorRef Supervisor)> StartAsync()
    {
        var setup = Setup(Modes.All["plain"], 1);
        var (source, running) = this.SourceProbe<RecordBatch<InputPartition>>()
            .Via(Graph(setup))
            .ToMaterialized(Sink.ForEach<DetectedBatch<InputPartition>>(_ => TestActor.Tell("done")), Keep.Both)
            .Run(Sys);
        await source.SendNextAsync(BatchesOf(setup, new Run(Events)).First());
        await ExpectMsgAsync("done", Patience);
        return (source, running.WaitAsync(Patience), await Sys.ActorSelection("/user/ldof-*").ResolveOne(Patience));
    }

    private sealed class OftenAway(IRecordDecoder decoder) : IRecordDecoder
    {
        private int _decoded;
        private int _embedded;

        public void Decode(in RawRecord record, ReadOnlySpan<Observations?> detectors)
        {
            if (++_decoded % 300 == 0)
            {
                throw new RegistryUnavailableException("away");
            }

            decoder.Decode(record, detectors);
        }

        public byte[] ToJson(in RawRecord record, int detector) =>
            ++_embedded % 10 == 0 ? throw new RegistryUnavailableException("away") : decoder.ToJson(record, detector);
    }
}
