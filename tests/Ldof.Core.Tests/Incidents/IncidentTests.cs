using Ldof.Core.Tests.Support;
using static Ldof.Core.Tests.Support.TestMetric;

namespace Ldof.Core.Tests.Incidents;

public class IncidentTests
{
    private static readonly DetectorOptions Ldof = new() { K = 10, MinScore = 30, Top = 50, Incidents = true };

    public static TheoryData<bool> BothMethods => [true, false];

    [Theory]
    [InlineData(1, 500)]
    [InlineData(5, 0)]
    public void Ten_bad_hours_are_one_incident_that_resolves_at_the_recovery(double step, double level)
    {
        var metric = new TestMetric(1, step, 4 * Day);

        var messages = metric.Messages(time => metric.Count(During(time, 40 * Hour, 10 * Hour) ? level : 100));

        Assert.Equal(40 * Hour, TimeOf(messages[0]));
        Assert.Distinct(messages[..^1].Select(message => message.Severity));
        Assert.All(messages, message => Assert.Equal(messages[0].Id, message.Incident));
        Assert.Equal((AlertStatus.Resolved, IncidentOutcome.Recovered), (messages[^1].Status, messages[^1].Outcome));
        Assert.InRange(TimeOf(messages[^1]), 50 * Hour, 51.5 * Hour);
    }

    [Fact]
    public void An_outage_that_ends_at_night_resolves_though_traffic_is_then_far_below_where_it_fell_from()
    {
        const double Noon = 5.5 * Day;
        var metric = new TestMetric(1, 1, 7 * Day);

        var messages = metric.Messages(
            time => During(time, Noon, 10 * Hour) ? 0 : metric.Count(50 + (900 * Daylight(time))));

        Assert.Equal(IncidentOutcome.Recovered, messages[^1].Outcome);
        Assert.InRange(TimeOf(messages[^1]), Noon + Hour, Noon + (11 * Hour));
    }

    [Fact]
    public void An_outage_that_goes_on_through_the_quiet_night_has_not_recovered()
    {
        const double Noon = 5.5 * Day;
        var metric = new TestMetric(1, 5, 8 * Day) { Options = Presets.Monitor() with { Direction = ["down"] } };

        var messages = metric.Messages(time => time >= Noon ? 0 : metric.Normal(20 + (35 * Daylight(time)), 1));

        Assert.Equal([null, IncidentOutcome.NewNormal], messages.Select(message => message.Outcome));
    }

    [Theory]
    [MemberData(nameof(BothMethods))]
    public void A_lasting_change_becomes_the_new_normal_after_a_day(bool isMonitor)
    {
        var options = isMonitor ? Presets.Monitor() : Ldof with { MinScore = 500 };
        var metric = new TestMetric(1, 1, 6 * Day) { Options = options };

        var messages = metric.Messages(time => metric.Uniform() + (time < 3 * Day ? 10 : 60));

        Assert.Equal([3 * Day, (4 * Day) + 1], messages.Select(TimeOf));
        Assert.Equal(IncidentOutcome.NewNormal, messages[1].Outcome);
        Assert.Equal(isMonitor ? AlertReason.Change : AlertReason.Outlier, messages[1].Reason);
    }

    [Theory]
    [MemberData(nameof(BothMethods))]
    public void Only_twice_as_bad_another_feature_and_another_direction_are_news(bool isMonitor)
    {
        var metric = new TestMetric(1, 1, 1200) { Options = isMonitor ? Presets.Monitor() : Ldof };
        var spikes = new Dictionary<double, (double A, double B)>
        {
            [1000] = (50, 0),
            [1010] = (51, 0),
            [1020] = (90_000, 0),
            [1030] = (0, 50),
            [1040] = (0, -60),
        };

        var messages = metric.MessagesOfAll(time =>
        {
            var (a, b) = spikes.GetValueOrDefault(time);
            return [metric.Uniform() + a, metric.Uniform() + b];
        });

        Assert.Equal([1000, 1020, 1030, 1040, 1070], messages.Select(TimeOf));
        Assert.All(messages, message => Assert.Equal("events/1000", message.Incident));
        Assert.Equal("events/1070#resolved", messages[^1].Id);
    }

    [Fact]
    public void A_combination_that_broke_both_ways_recovers_though_its_features_go_on_roaming()
    {
        var metric = new TestMetric(1, 1, 1300);

        var messages = metric.MessagesOfAll(time =>
        {
            var a = 10 * metric.Uniform();
            return time switch { 1000 => [9, 1], 1001 => [1, 9], _ => [a, metric.Normal(a, 0.05)] };
        });

        Assert.Equal((1000, AlertReason.Combination), (TimeOf(messages[0]), messages[0].Reason));
        Assert.Equal(IncidentOutcome.Recovered, messages[^1].Outcome);
    }

    [Fact]
    public void A_key_that_is_forgotten_resolves_its_incident()
    {
        var detector = new Detector(Presets.Monitor() with { MaxKeys = 1 });
        var opening = Enumerable.Range(0, 50).SelectMany(i => detector.Push([i < 49 ? i % 2 : 99], "old")).Single();

        var end = Enumerable.Range(0, 500).SelectMany(i => detector.Push([i % 2], $"new {i / 100}")).Single();

        Assert.Equal(("old", opening.Id, IncidentOutcome.Forgotten), (end.Key, end.Incident, end.Outcome));
    }

    [Theory]
    [InlineData(10)]
    [InlineData(180)]
    public void A_fall_that_does_not_count_hides_no_rise_and_its_end_is_none(double length)
    {
        var rise = (30 * Hour) + length + 20;
        var metric = new TestMetric(1, 1, 2 * Day) { Options = Presets.Monitor() with { Direction = ["up"] } };

        var openings = metric.Openings(
            time => metric.Count(During(time, 30 * Hour, length) ? 5 : During(time, rise, 10) ? 250 : 100));

        Assert.Equal([rise], openings.Select(TimeOf));
    }

    [Theory]
    [InlineData("", new[] { 500.0, 700, 900 })]
    [InlineData("5", new[] { 700.0, 900 })]
    [InlineData("50%", new[] { 900.0 })]
    [InlineData("1000,b=5", new[] { 700.0, 900 })]
    [InlineData("a=1000", new[] { 500.0, 700, 900 })]
    public void A_change_that_is_too_small_is_set_aside(string rules, double[] expected)
    {
        var minChange = rules.Split(',', StringSplitOptions.RemoveEmptyEntries);
        var metric = new TestMetric(1, 1, 1000) { Options = Presets.Monitor("a", "b") with { MinChange = minChange } };

        var messages = metric.MessagesOfAll(
            time => [1, time switch { 500 => 100.4, 700 => 130, 900 => 300, _ => 100 }]);

        Assert.Equal(expected, messages.Where(message => message.HasScore).Select(TimeOf));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(10)]
    public void What_is_set_aside_takes_no_rank_and_starts_no_cooldown(int slide)
    {
        var options = new DetectorOptions
        {
            K = 10,
            Top = 1,
            MinScore = 100,
            Cooldown = CountOrDuration.Events(100),
            Slide = slide > 0 ? CountOrDuration.Events(slide) : null,
        };
        List<double> AlertsWith(params string[] direction)
        {
            var metric = new TestMetric(1, 1, 600) { Options = options with { Direction = direction } };
            return metric.Messages(time => time switch { 500 => -900, 520 => 50, _ => metric.Uniform() })
                .ConvertAll(TimeOf);
        }

        Assert.Equal([500], AlertsWith());
        Assert.Equal([520], AlertsWith("up"));
    }
}
