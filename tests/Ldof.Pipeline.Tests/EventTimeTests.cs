using Ldof.Core;
using Ldof.Testing.Streams;

namespace Ldof.Pipeline.Tests;

public sealed class EventTimeTests : DetectorTestKit
{
    private static readonly CountOrDuration TenMinutes = CountOrDuration.Time(TimeSpan.FromMinutes(10));

    /// <summary>Every scored event alerts, which shows its window.</summary>
    private static readonly DetectorOptions Timed = new()
    {
        K = 5,
        Distance = DistanceKind.Euclidean,
        Window = TenMinutes,
        MinScore = 0,
        Top = 10_000,
    };

    [Theory]
    [InlineData(2027)]
    [InlineData(1970)]
    [InlineData(9999)]
    public async Task The_events_after_a_wrong_timestamp_are_scored_as_before(int year)
    {
        var right = Every(TimeSpan.FromSeconds(5), 600);
        var wrong = right.ToList();
        wrong[300] = wrong[300] with { Time = new DateTime(year, 6, 1, 0, 0, 0, DateTimeKind.Utc) };

        var (before, after) = (await DetectAsync(right, Timed), await DetectAsync(wrong, Timed));

        // The event takes a neighbour's time, so it leaves the window one event early or late.
        var changed = Enumerable.Range(301, 299).Where(i => before.Scores[i] != after.Scores[i]);
        Assert.Subset(new HashSet<int> { 419, 420 }, changed.ToHashSet());
        Assert.True(double.IsFinite(after.Scores[300]));
        Assert.Equal(120, after.Alerts[^1].WindowSize);
    }

    [Fact]
    public async Task A_key_that_sends_once_an_hour_is_scored_from_its_sixth_event()
    {
        var outcome = await DetectAsync(Every(TimeSpan.FromHours(1), 14), Timed);

        Assert.Equal([6, 7, 8, 9, 10, 10, 10, 10, 10], outcome.Alerts.Select(alert => alert.WindowSize));
    }

    [Fact]
    public async Task Events_a_little_out_of_order_keep_the_window_at_its_size()
    {
        var random = new Random(1);
        var events = Every(TimeSpan.FromSeconds(5), 600).ConvertAll(each => each with
        {
            Time = each.Time!.Value.AddSeconds(-random.Next(30)),
        });

        var outcome = await DetectAsync(events, Timed);

        Assert.Equal(595, outcome.Alerts.Count);
        Assert.All(outcome.Alerts.Skip(150), alert => Assert.InRange(alert.WindowSize, 112, 130));
    }

    [Theory]
    [InlineData(2)]
    [InlineData(50)]
    public async Task A_window_moves_again_after_a_run_of_future_timestamps(int run)
    {
        var events = Every(TimeSpan.FromSeconds(5), 900);
        for (var i = 300; i < 300 + run; i++)
        {
            events[i] = events[i] with { Time = events[i].Time!.Value.AddYears(1) };
        }

        Assert.Equal(120, (await DetectAsync(events, Timed)).Alerts[^1].WindowSize);
    }

    [Fact]
    public async Task An_alert_stamped_next_year_does_not_silence_its_key()
    {
        var events = Every(TimeSpan.FromMinutes(1), 300);
        events[100] = new TestEvent([1000, 0], Time: TestEvent.Start.AddYears(1));
        events[200] = events[200] with { Values = [0, 100] };

        var outcome = await DetectAsync(events, new DetectorOptions { Cooldown = TenMinutes, MinScore = 100 });

        Assert.Equal([100, 200], outcome.Offsets);
    }

    [Fact]
    public async Task Slides_go_on_after_a_timestamp_from_next_year()
    {
        var events = Every(TimeSpan.FromSeconds(5), 300);
        events[100] = events[100] with { Time = TestEvent.Start.AddYears(1) };
        events[200] = events[200] with { Values = [0, 100] };

        var outcome = await DetectAsync(events, new DetectorOptions
        {
            Slide = CountOrDuration.Time(TimeSpan.FromMinutes(1)),
            MinScore = 100,
        });

        Assert.Equal((200, 205), (Assert.Single(outcome.Offsets), outcome.Alerts[0].WindowSize));
    }

    [Theory]
    [InlineData(120)]
    [InlineData(13)]
    public async Task A_spike_before_a_gap_is_scored_by_the_slide_that_was_due(int gapMinutes)
    {
        var events = Every(TimeSpan.FromSeconds(5), 600);
        events[365] = events[365] with { Values = [0, 100] };
        for (var i = 415; i < events.Count; i++)
        {
            events[i] = events[i] with { Time = events[i].Time!.Value.AddMinutes(gapMinutes) };
        }

        var outcome = await DetectAsync(events, new DetectorOptions
        {
            K = 5,
            Window = CountOrDuration.Time(TimeSpan.FromMinutes(15)),
            Slide = CountOrDuration.Time(TimeSpan.FromMinutes(5)),
            MinScore = 500,
        });

        Assert.Equal((365, 180), (Assert.Single(outcome.Offsets), outcome.Alerts[0].WindowSize));
    }

    private static List<TestEvent> Every(TimeSpan step, int count)
    {
        var random = new Random(count);
        return
        [
            .. Enumerable.Range(0, count).Select(i =>
                new TestEvent(
                    [TestEvent.Gaussian(random), TestEvent.Gaussian(random)], Time: TestEvent.Start + (step * i))),
        ];
    }
}
