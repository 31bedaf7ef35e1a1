using System.Buffers;
using Akka.Actor;
using Akka.Streams;
using Akka.Streams.Dsl;
using Akka.Streams.TestKit;
using Akka.TestKit;
using Ldof.Actors.Batches;
using Ldof.Actors.Stages;
using Ldof.Actors.Watching;
using Ldof.Formats.Events;
using Ldof.Testing.Streams;
using Microsoft.Extensions.Time.Testing;
using Serilog.Core;

namespace Ldof.Actors.Tests;

public sealed class GraphTests : DetectorTestKit
{
    private static readonly List<TestEvent> Events = TestEvent.Noise(5, 1500, features: 1);

    [Fact]
    public async Task Pruned_events_never_reach_the_ranking_actor_and_change_no_alert()
    {
        var options = Modes.All["everything passes"];
        var setup = Setup(options, 1);
        var actors = DetectorActors.Start(Sys, setup);
        var (spy, ranked) = (CreateTestProbe(), new List<double>());
        spy.SetAutoPilot(new DelegateAutoPilot((sender, message) =>
        {
            ranked.AddRange(((RankCandidates)message).Candidates.Select(candidate => candidate.Score.Score));
            actors.Ranking.Tell(message, sender);
            return AutoPilot.KeepRunning;
        }));

        var outcome = await DetectAsync(setup, new Run(Events), actors with { Ranking = spy });

        Assert.InRange(setup.Counters[Counted.Pruned], 300, 1400);
        Assert.Equal(outcome.Scores.Where(score => score >= 0.5), ranked);
        Assert.Equal(
            NaiveStream.Alerts(Events, options).Select(alert => (alert.Event, alert.Rank)),
            outcome.Alerts.Select(alert => ((int)alert.Source.Position, alert.Rank)));
    }

    [Fact]
    public async Task An_actor_that_throws_fails_the_stream_and_takes_no_more_work()
    {
        var setup = Setup(Modes.All["plain"], 1);
        var actors = DetectorActors.Start(Sys, setup);
        actors.Ranking.Tell(new RankCandidates(null!, null, setup.Counters), TestActor);
        var failure = await ExpectMsgAsync<Status.Failure>(TimeSpan.FromMinutes(1));

        var thrown = await Assert.ThrowsAnyAsync<Exception>(() => DetectAsync(setup, new Run(Events), actors));

        Assert.Same(failure.Cause, thrown.GetBaseException());
        Assert.Equal(0, setup.Counters[Counted.Alerts]);
    }

    [Fact]
    public async Task An_actor_that_stops_fails_the_stream()
    {
        var setup = Setup(Modes.All["plain"], 1);
        var silent = CreateTestProbe();
        var running = DetectAsync(setup, new Run(Events), DetectorActors.Start(Sys, setup) with { Scorers = [silent] });
        await silent.ExpectMsgAsync<ScoreViews>(TimeSpan.FromMinutes(1));

        Sys.Stop(silent);

        Assert.IsType<WatchedActorTerminatedException>(
            (await Assert.ThrowsAnyAsync<Exception>(() => running)).GetBaseException());
    }

    [Fact]
    public async Task The_source_is_never_more_than_a_few_batches_ahead_of_the_sink()
    {
        var setup = Setup(Modes.All["plain"], 1);
        var pulled = 0;
        var sink = Source.From(BatchesOf(setup, new Run(Events) { LargestBatch = 1 }))
            .Select(batch => (batch, Interlocked.Increment(ref pulled)).batch)
            .Via(new DetectorFlow(setup, DetectorActors.Start(Sys, setup), CancellationToken.None).Create())
            .RunWith(this.SinkProbe<Batch>(), Sys.Materializer());

        for (var taken = 1; taken <= 500; taken++)
        {
            await sink.RequestAsync(1);
            await sink.ExpectNextAsync(TimeSpan.FromMinutes(1));
            Assert.InRange(Volatile.Read(ref pulled) - taken, 0, 12);
        }
    }

    [Fact]
    public async Task A_registry_that_is_away_delays_events_and_alerts_but_loses_and_repeats_none()
    {
        var options = Modes.All["plain"];
        var decoders =
            new TopicDecoders(new EventOptions { Features = ["x0"], KeyFields = ["key"], TimeField = "at" }, null);
        var setup = new DetectorSetup(options, () => new OftenAway(decoders.Create()), Logger.None, threads: 2);

        var outcome = await DetectAsync(setup, new Run(Events));

        Assert.Equal((await DetectAsync(Events, options)).Json, outcome.Json);
        Assert.Equal((Events.Count, 0), (setup.Counters[Counted.Events], setup.Counters.Rejected));
    }

    [Fact]
    public void Only_work_without_progress_is_stuck()
    {
        var time = new FakeTimeProvider();
        var pulse = new StallDetector(time);
        time.Advance(TimeSpan.FromHours(1));
        Assert.False(pulse.IsStuck);

        using (pulse.Begin())
        {
            Assert.False(pulse.IsStuck);
            time.Advance(TimeSpan.FromMinutes(3));
            Assert.True(pulse.IsStuck);
            pulse.Beat();
            Assert.False(pulse.IsStuck);
        }

        time.Advance(TimeSpan.FromHours(1));
        Assert.False(pulse.IsStuck);
    }

    private sealed class OftenAway(IEventDecoder decoder) : IEventDecoder
    {
        private int _decoded;
        private int _embedded;

        public DecodedEvent Decode(in RawRecord record, ArrayBufferWriter<double> values) =>
            ++_decoded % 300 == 0 ? throw new RegistryUnavailableException("away") : decoder.Decode(record, values);

        public byte[] ToJson(in RawRecord record) =>
            ++_embedded % 10 == 0 ? throw new RegistryUnavailableException("away") : decoder.ToJson(record);
    }
}
