using Ldof.Core.Batches;
using Ldof.Testing.Streams;

namespace Ldof.Pipeline.Tests;

public sealed class NaiveAgreementTests : DetectorTestKit
{
    [Theory]
    [MemberData(nameof(AllModes))]
    public async Task Alerts_are_those_of_the_naive_stream(string mode)
    {
        for (var seed = 1; seed <= 4; seed++)
        {
            var events = TestEvent.Noise(seed, 700, features: seed, keys: 1 + (seed % 3));
            var expected = NaiveStream.Alerts(events, Modes.All[mode]);

            var found = (await DetectAsync(events, Modes.All[mode])).Alerts;

            Assert.NotEmpty(expected);
            Assert.Equal(
                expected.Select(alert => (alert.Event, alert.Rank, alert.WindowSize, alert.Suppressed)),
                found.Select(alert => ((int)alert.Source.Position, alert.Rank, alert.WindowSize, alert.Suppressed)));
            Assert.All(expected.Zip(found), pair => Assert.Equal(1, pair.Second.Score / pair.First.Score, 1e-9));
            Assert.Distinct(found.Select(alert => alert.Id));
            Assert.All(found, (alert, i) =>
            {
                var own = expected[i].Point!;
                Assert.Equal((own.Key, own.Time), (alert.Key, alert.Time));
                Assert.Equal(own.Values[0], alert.Features.Single(feature => feature.Name == "x0").Value, 1e-12);
                Assert.Equal(1, alert.Features.Sum(feature => feature.Share), 1e-9);
            });
        }
    }

    [Theory]
    [MemberData(nameof(AllModes))]
    public async Task Alerts_are_the_same_to_the_byte_for_any_batching_and_shard_count(string mode)
    {
        var events = TestEvent.Noise(7, 2500, features: 3, keys: 6);
        var runs = new List<List<string>>();
        foreach (var (threads, largestBatch) in new[] { (1, 1024), (2, 3), (5, 200) })
        {
            var run = new Run(events) { Seed = threads, LargestBatch = largestBatch };
            runs.Add((await DetectAsync(Setup(Modes.All[mode], 3, threads), run)).Json);
        }

        Assert.NotEmpty(runs[0]);
        Assert.All(runs, run => Assert.Equal(runs[0], run));
    }

    [Theory]
    [InlineData("plain")]
    [InlineData("cooldown by count")]
    [InlineData("smooth and warm-up")]
    public async Task Every_event_is_counted_under_exactly_one_outcome(string mode)
    {
        var setup = Setup(Modes.All[mode], 2);

        var outcome = await DetectAsync(setup, new Run(TestEvent.Noise(3, 1000, keys: 3)));

        Counted[] outcomes =
        [
            Counted.Unscored, Counted.Pruned, Counted.UnderThreshold, Counted.Outranked, Counted.Suppressed,
            Counted.Alerts,
        ];
        Assert.Equal(1000, setup.Detectors[0].Counters[Counted.Events]);
        Assert.Equal(1000, outcomes.Sum(what => setup.Detectors[0].Counters[what]));
        Assert.Equal(outcome.Scores.Count(score => score < 0.5), setup.Detectors[0].Counters[Counted.Pruned]);
        Assert.Equal((outcome.Alerts.Count, 3),
            (setup.Detectors[0].Counters[Counted.Alerts], setup.Detectors[0].Counters[Counted.WarmWindows]));
    }

    [Fact]
    public async Task What_a_slide_sets_aside_is_not_counted_as_outside_the_top()
    {
        var setup = Setup(Modes.All["slide by count"] with { Top = 40, Direction = ["up"] }, 2);

        await DetectAsync(setup, new Run(TestEvent.Noise(3, 1000)));

        Assert.Equal(0, setup.Detectors[0].Counters[Counted.Outranked]);
        Assert.InRange(setup.Detectors[0].Counters[Counted.SetAside], 1, 1000);
    }
}
