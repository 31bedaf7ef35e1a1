using Ldof.Core.Tests.Support;
using static Ldof.Core.Tests.Support.TestMetric;

namespace Ldof.Core.Tests.Monitoring;

/// <summary>Kinds of stream on which the monitor must raise nothing but what is really wrong.</summary>
public class QuietStreamTests
{
    [Theory]
    [InlineData(1, 0.1)]
    [InlineData(2, 1)]
    [InlineData(3, 5)]
    [InlineData(4, 60)]
    public void Noise_raises_nothing(int seed, double step)
    {
        var metric = new TestMetric(seed, step, 8000 * step);

        Assert.Empty(metric.Messages(_ => metric.Normal(30, 3)));
        Assert.Empty(metric.Messages(_ => metric.Count(4)));
        Assert.Empty(metric.MessagesOfAll(_ => [metric.Normal(30, 3), metric.Uniform(), metric.Count(100), 7]));
    }

    [Theory]
    [InlineData(1, 1, 5, 70)]
    [InlineData(2, 5, 20, 30)]
    [InlineData(3, 0.5, 90, 500)]
    public void A_daily_job_is_known_after_three_days_and_the_same_load_at_another_hour_is_not(
        int seed, double step, double length, double load)
    {
        const double Odd = (7 * Day) + (15 * Hour);
        var metric = new TestMetric(seed, step, 9 * Day);
        double Cpu(double time) => metric.Normal(10, 1)
            + (During(time % Day, 2 * Hour, length) || During(time, Odd, length) ? metric.Normal(load, load / 25) : 0);

        Assert.Equal([Odd], metric.Openings(Cpu, from: 3 * Day).Select(TimeOf));
        var both = metric.MessagesOfAll(time => [Cpu(time), Cpu(time)]);
        Assert.Equal([Odd], both.Where(alert => alert.Id == alert.Incident && TimeOf(alert) >= 3 * Day)
            .Select(TimeOf));
    }

    [Fact]
    public void A_weekly_job_is_known_in_its_third_week()
    {
        var metric = new TestMetric(1, 5, 35 * Day);

        var openings = metric.Openings(time => metric.Normal(During(time % (7 * Day), 73 * Hour, Hour) ? 70 : 10, 1));

        Assert.Equal([73 * Hour, (7 * Day) + (73 * Hour)], openings.Select(TimeOf));
    }

    [Fact]
    public void Summer_time_is_no_news_in_the_right_zone_and_is_in_the_wrong_one()
    {
        var options = Presets.Monitor() with { TimeZone = "Europe/Berlin" };
        var inBerlin = new TestMetric(1, 10, 35 * Day) { Options = options };
        var inUtc = new TestMetric(1, 10, 35 * Day);
        static double Requests(TestMetric metric, double time)
        {
            var local = time + (time >= (27 * Day) + Hour ? 2 * Hour : Hour);
            return metric.Count(During(local % Day, 8 * Hour, 9 * Hour) ? 540 : 40);
        }

        Assert.Empty(inBerlin.Openings(time => Requests(inBerlin, time), from: 3 * Day));
        Assert.NotEmpty(inUtc.Openings(time => Requests(inUtc, time), from: 27 * Day));
    }

    [Theory]
    [InlineData(1, 0.01)]
    [InlineData(2, 0.1)]
    [InlineData(3, 0.5)]
    public void Among_zeros_a_few_errors_are_usual_and_forty_are_not(int seed, double rate)
    {
        var metric = new TestMetric(seed, 1, 4 * Day);

        var openings = metric.Openings(time => During(time, 3 * Day, 5) ? 40 : metric.Count(rate), from: Day);

        Assert.Equal([3 * Day], openings.Select(TimeOf));
    }

    [Theory]
    [InlineData(1, 0.7)]
    [InlineData(2, 1)]
    [InlineData(3, 1.2)]
    public void A_heavy_tail_is_usual_and_a_value_far_beyond_it_is_not(int seed, double spread)
    {
        var metric = new TestMetric(seed, 1, 10_000);

        var openings = metric.Openings(time => time == 9000 ? 100_000 : 80 * Math.Exp(metric.Normal(0, spread)));

        Assert.Contains(9000, openings.Select(TimeOf));
        Assert.InRange(openings.Count, 1, 3);
    }
}
