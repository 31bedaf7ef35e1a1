using Ldof.Core;
using Ldof.Testing.Streams;

namespace Ldof.Pipeline.Tests;

public sealed class SmallStreamTests : DetectorTestKit
{
    private static readonly DetectorOptions Small = new() { K = 5 };

    [Fact]
    public async Task Six_identical_events_give_no_alert()
    {
        var outcome = await DetectAsync([.. Enumerable.Repeat(new TestEvent([4, 9, 1]), 6)], Small);

        Assert.Empty(outcome.Alerts);
        Assert.Equal([double.NaN, double.NaN, double.NaN, double.NaN, double.NaN, 0], outcome.Scores);
    }

    [Fact]
    public async Task The_first_change_after_a_flat_line_scores_half_of_k()
    {
        var outcome = await DetectAsync([.. Enumerable.Repeat(new TestEvent([4, 9, 1]), 250), new([4, 9, 2])], Small);

        var alert = Assert.Single(outcome.Alerts);
        Assert.Equal(2.5, alert.Score, 1e-12);
        Assert.Equal(("events/0/250", 1, 251), (alert.Source.Id, alert.Rank, alert.WindowSize));
        Assert.Equal(new("x2", 2, 1, 1), alert.Features[0]);
    }

    [Fact]
    public async Task An_event_with_NaN_is_rejected_and_a_later_spike_still_alerts()
    {
        var records = Level(0, 200).Append(new([50])).Select(each => each.ToJson()).ToList();
        records[100] = """{"key":"a","at":"2026-03-09T10:00:00Z","x0":"NaN"}""";
        var setup = Setup(Small, 1);

        var outcome = await DetectAsync(setup, new Run(records));

        Assert.Equal(1, setup.Detectors[0].Counters[RejectReason.NotANumber]);
        Assert.Equal((200, 200), (outcome.Alerts[^1].Source.Position, outcome.Alerts[^1].WindowSize));
    }

    [Fact]
    public async Task A_glitch_of_a_million_does_not_hide_a_spike_of_15_sigma()
    {
        var events = Level(0, 401);
        (events[300], events[400]) = (new([1e6, 0]), new([15, 0]));

        var outcome = await DetectAsync(
            [.. events.Select((each, i) => each with { Values = [each.Values[0], Math.Sin(i)] })], Small);

        Assert.Superset(new HashSet<long> { 300, 400 }, outcome.Offsets.ToHashSet());
    }

    [Fact]
    public async Task A_level_shift_alerts_at_once_and_with_a_cooldown_only_once()
    {
        List<TestEvent> events = [.. Level(200, 300), .. Level(130, 200)];

        var plain = await DetectAsync(events, new DetectorOptions());
        var cooled = await DetectAsync(events, new DetectorOptions { Cooldown = CountOrDuration.Events(100) });

        Assert.Equal([300, 301], plain.Offsets.Where(offset => offset >= 300).Take(2));
        Assert.Equal([300], cooled.Offsets.Where(offset => offset >= 300));
    }

    [Fact]
    public async Task A_cooldown_lets_a_ten_times_larger_anomaly_through_and_counts_what_it_held_back()
    {
        var events = Level(0, 320);
        (events[300], events[305], events[310]) = (new([10]), new([-9]), new([100]));

        var outcome =
            await DetectAsync(events, new DetectorOptions { Cooldown = CountOrDuration.Events(100), MinScore = 100 });

        Assert.Equal(
            [(300, 0), (310, 1)], outcome.Alerts.Select(alert => (alert.Source.Position, alert.Suppressed!.Value)));
    }

    [Fact]
    public async Task A_missing_feature_takes_its_own_keys_previous_value()
    {
        var setup = Setup([Reading(Small, 2) with { TimeField = null, Missing = MissingPolicy.Previous }]);
        List<string> records =
        [
            """{"key":"a","x0":1}""",
            .. Enumerable.Repeat("""{"key":"a","x0":1,"x1":7}""", 20),
            """{"key":"b","x0":1,"x1":99}""",
            """{"key":"a","x0":2}""",
        ];

        var outcome = await DetectAsync(setup, new Run(records));

        Assert.Equal(1, setup.Detectors[0].Counters[RejectReason.MissingFeature]);
        Assert.Equal([2, 7], Assert.Single(outcome.Alerts).Features.Select(feature => feature.Value));
    }

    [Theory]
    [InlineData(null)]
    [InlineData(7)]
    public async Task An_event_too_large_to_embed_still_alerts(int? slide)
    {
        var records = Enumerable.Repeat(new TestEvent([1]).ToJson(), 20).ToList();
        records.Add($$"""{"key":"a","at":"2026-03-09T10:00:00Z","x0":2,"note":"{{new string('n', 300_000)}}"}""");
        var options = Small with { Slide = slide is { } events ? CountOrDuration.Events(events) : null };

        var outcome = await DetectAsync(Setup(options, 1), new Run(records));

        Assert.EndsWith("\"event\":null,\"eventOmitted\":true}", Assert.Single(outcome.Json));
    }

    private static List<TestEvent> Level(double level, int count)
    {
        var random = new Random(count);
        return [.. Enumerable.Range(0, count).Select(_ => new TestEvent([level + TestEvent.Gaussian(random)]))];
    }
}
