using Ldof.Core.Tests.Support;
using static Ldof.Core.Tests.Support.TestMetric;

namespace Ldof.Core.Tests.Monitoring;

/// <summary>Kinds of trouble that the monitor must find, and name rightly.</summary>
public class TroubleTests
{
    [Theory]
    [InlineData(1, 1, 90)]
    [InlineData(2, 0.25, 0)]
    [InlineData(3, 5, 500)]
    public void The_same_outage_is_one_each_time_and_leaves_no_echo(int seed, double step, double level)
    {
        double[] starts = [40 * Hour, 50 * Hour, 61 * Hour, 93 * Hour];
        var metric = new TestMetric(seed, step, 6 * Day);

        var openings = metric.Openings(time => metric.Normal(starts.Any(at => During(time, at, Hour)) ? level : 40, 2));

        Assert.Equal(starts, openings.Select(TimeOf));
    }

    [Theory]
    [InlineData(1, 1)]
    [InlineData(2, 15)]
    public void A_sensor_that_repeats_a_plausible_value_is_stuck(int seed, double step)
    {
        const double From = 8.25 * Day;
        var metric = new TestMetric(seed, step, 10 * Day);
        double Temperature(double time) => Math.Round(metric.Normal(8 + (5 * Math.Sin(time / Day * Math.Tau)), 0.3), 1);

        var alert = metric.Openings(time => During(time, From, Day / 2) ? 13 : Temperature(time), from: 2 * Day)[0];

        Assert.Equal(AlertReason.Stuck, alert.Reason);
        Assert.InRange(TimeOf(alert), From, From + (24 * step));
        Assert.StartsWith("x0 on shop is stuck at 13, for ", alert.Summary);
    }

    [Theory]
    [InlineData(1, 15, 37)]
    [InlineData(2, 60, 29)]
    [InlineData(3, 5, 24)]
    public void Quiet_weekends_are_known_and_a_quiet_weekday_is_not(int seed, double step, int day)
    {
        var metric = new TestMetric(seed, step, 42 * Day);
        bool IsQuiet(double time) => (int)(time / Day) % 7 >= 5 || (int)(time / Day) == day;

        var openings = metric.Openings(
            time => metric.Count(40 + ((IsQuiet(time) ? 100 : 500) * Daylight(time))), from: 15 * Day);

        var alert = Assert.Single(openings);
        Assert.Equal((day, AlertReason.Season), ((int)(TimeOf(alert) / Day), alert.Reason));
    }

    [Fact]
    public void A_morning_rush_that_does_not_come_is_missed_on_the_third_day()
    {
        var metric = new TestMetric(1, 5, 3 * Day);

        var openings = metric.Openings(
            time => metric.Normal(time < 2 * Day ? 40 + (500 * Daylight(time)) : 40, 5), from: 2 * Day);

        Assert.Matches(@"^x0 on shop is [\d.]+, where about [\d.]+ is usual at this time of day$", openings[0].Summary);
        Assert.InRange(TimeOf(openings[0]) % Day, 6 * Hour, 8 * Hour);
    }

    [Theory]
    [InlineData(1, 1, 0.1)]
    [InlineData(2, 5, -0.2)]
    public void A_slow_leak_is_found_within_half_a_day(int seed, double step, double perMinute)
    {
        var metric = new TestMetric(seed, step, 4 * Day);

        var openings = metric.Openings(time => metric.Normal(500 + (perMinute * Math.Max(0, time - (2 * Day))), 10));

        Assert.InRange(TimeOf(openings[0]), 2 * Day, 2.5 * Day);
    }

    [Theory]
    [InlineData(12, 48_000, "x0 on shop rose to 48000 from about 1")]
    [InlineData(26, -30, "x0 on shop fell to -30 from about 1")]
    public void A_gross_spike_alerts_among_the_first_events(double at, double value, string summary)
    {
        var metric = new TestMetric(1, 1, 200);

        var alert = Assert.Single(metric.Openings(time => time == at ? value : 1 + (((time % 3) - 1) / 10)));

        Assert.Equal((at, AlertReason.Change, AlertSeverity.Critical), (TimeOf(alert), alert.Reason, alert.Severity));
        Assert.Equal((value, 1, summary), (alert.Features[0].Value, alert.Features[0].Expected, alert.Summary));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void Light_traffic_that_stops_alerts_though_it_is_not_far_from_0(int seed)
    {
        var metric = new TestMetric(seed, 1, 700);

        var openings = metric.Openings(time => During(time, 660, 3) ? 0 : metric.Count(35));

        Assert.Equal([660], openings.Select(TimeOf));
    }

    [Fact]
    public void Small_counts_and_rounded_values_that_meet_by_chance_are_no_broken_combination()
    {
        var metric = new TestMetric(1, 1, 5 * Day);

        var messages = metric.MessagesOfAll(time =>
        {
            var requests = metric.Count(100 + (2000 * Daylight(time)));
            return [requests, Math.Round(metric.Normal(requests / 30, 1)), metric.Count(0.05), metric.Count(0.05)];
        });

        Assert.DoesNotContain(messages, message => message.Reason == AlertReason.Combination);
    }

    [Fact]
    public void Two_common_values_that_do_not_go_together_are_a_broken_combination()
    {
        var metric = new TestMetric(1, 1, 3000) { Options = Presets.Monitor("requests", "cpu") };

        var messages = metric.MessagesOfAll(time =>
        {
            var requests = 20 + (80 * metric.Uniform());
            return time == 2500 ? [30, 170] : [requests, metric.Normal(2 * requests, 2)];
        });

        var alert = Assert.Single(messages, alert => alert.HasScore);
        Assert.Equal((2500, AlertReason.Combination), (TimeOf(alert), alert.Reason));
        Assert.EndsWith("goes with its other features", alert.Summary);
    }

    [Fact]
    public void One_feature_among_twenty_alerts_when_it_is_far_out_and_is_named()
    {
        var metric = new TestMetric(1, 1, 1500);

        var messages = metric.MessagesOfAll(
            time => [.. Enumerable.Range(0, 20).Select(j => metric.Normal(j == 7 && time == 1200 ? 300 : 50, 2))]);

        var feature = Assert.Single(messages, alert => alert.HasScore).Features[0];
        Assert.Equal(("x7", 1), (feature.Name, feature.Share));
        Assert.InRange(feature.Expected, 47, 53);
    }

    [Theory]
    [InlineData(1, 1, 15)]
    [InlineData(2, 0.5, 4)]
    public void Slowness_below_routine_spikes_is_found(int seed, double step, double every)
    {
        const double From = (3 * Day) + Hour + 1;
        var metric = new TestMetric(seed, step, 4 * Day);
        var openings = metric.Openings(
            time => metric.Normal(During(time, From, 20 * step) ? 500 : 120, 12) + (time % every == 0 ? 3000 : 0), Day);
        Assert.InRange(TimeOf(Assert.Single(openings)), From, From + (10 * step));
    }

    [Theory]
    [InlineData(1, 0.1, "has gone quiet")]
    [InlineData(2, 2.5, "times as widely")]
    public void A_signal_that_goes_quiet_or_restless_is_one_incident(int seed, double factor, string words)
    {
        var metric = new TestMetric(seed, 1, 4 * Day);
        var messages =
            metric.Messages(time => 50 + ((During(time, 3 * Day, 5 * Hour) ? factor : 1) * (metric.Uniform() - 0.5)));
        Assert.Contains(words, messages[0].Summary);
        Assert.InRange(TimeOf(messages[0]), 3 * Day, (3 * Day) + Hour);
        Assert.InRange(TimeOf(Assert.Single(messages, each => !each.HasScore)), (3 * Day) + (5 * Hour), 3.4 * Day);
    }

    [Theory]
    [InlineData(18)]
    [InlineData(60)]
    public void Errors_that_leave_0_alert_among_any_number_of_features_and_do_so_again(int features)
    {
        var metric = new TestMetric(1, 1, 1500);
        var messages = metric.MessagesOfAll(time =>
        [
            During(time, 900, 10) || During(time, 1300, 10) ? 1e6 : 0,
            .. Enumerable.Range(1, features - 1).Select(_ => metric.Normal(50, 3)),
        ]);
        Assert.Equal([900, 1300], messages.Where(each => each.Id == each.Incident).Select(TimeOf));
    }

    [Fact]
    public void A_fault_that_worsens_turns_critical_also_in_a_cooldown()
    {
        var options = Presets.Monitor() with { Cooldown = CountOrDuration.Time(TimeSpan.FromDays(1)) };
        var metric = new TestMetric(1, 5, 2 * Day) { Options = options };
        var messages = metric.Messages(time => metric.Uniform() + (time == Day ? 2.8 : time == Day + 5 ? 4.6 : 0));
        Assert.Equal([AlertSeverity.Warning, AlertSeverity.Critical], messages[..^1].Select(each => each.Severity));
    }

    [Fact]
    public void A_fault_that_has_only_eased_is_not_back_to_normal()
    {
        var metric = new TestMetric(1, 1, 3 * Day);
        var end = metric.Messages(
            time =>
                metric.Normal(During(time, 2 * Day, 10) ? 9000 : During(time, 2 * Day, 3 * Hour) ? 900 : 100, 3))[^1];
        Assert.InRange(TimeOf(end), (2 * Day) + (3 * Hour), (2 * Day) + (4 * Hour));
        Assert.Matches(@"back to normal, at [\d.]+, after 2 hours in which it rose to 900\d$", end.Summary);
    }

    [Fact]
    public void Each_message_carries_a_short_history_that_ends_at_it_and_keeps_the_peak()
    {
        var metric = new TestMetric(1, 1, 2 * Day);
        var messages = metric.Messages(
            time => time == Day + 77 ? 700 : metric.Normal(During(time, Day, 5 * Hour) ? 500 : 100, 3));
        Assert.All(messages, message =>
        {
            var history = Assert.Single(message.History);
            Assert.InRange(history.Times.Count, 40, 60);
            Assert.Equal(history.Times.Order(), history.Times);
            Assert.Equal(new DateTimeOffset(message.Time!.Value).ToUnixTimeMilliseconds(), history.Times[^1]);
            Assert.Equal(message.Features[0].Value, history.Values[^1]);
            Assert.InRange(history.Values[0], 90, 110);
        });
        Assert.Contains(700, messages[^1].History[0].Values);
    }

    [Fact]
    public void It_works_without_times()
    {
        var detector = new Detector(Presets.Monitor());

        var messages = Enumerable.Range(0, 4000)
            .SelectMany(i => detector.Push([(i % 5) + (i < 1000 ? 0 : 100)]))
            .ToList();

        Assert.Equal([null, IncidentOutcome.NewNormal], messages.Select(message => message.Outcome));
        Assert.Equal([1000, 2440], messages.Select(message => message.Position));
    }
}
