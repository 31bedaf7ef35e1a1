using Ldof.Core.Tests.Support;
using static Ldof.Core.Tests.Support.TestMetric;

namespace Ldof.Core.Tests.Monitoring;

/// <summary>What comes at certain times, and what is wrong when it does not.</summary>
public class ScheduleTests
{
    [Theory]
    [InlineData(1, 5, 90)]
    [InlineData(2, 1, 60)]
    [InlineData(3, 10, 30)]
    public void A_job_that_keeps_no_fixed_time_is_known_and_the_same_load_in_the_afternoon_is_not(
        int seed, double step, double within)
    {
        const double Odd = (12 * Day) + (15 * Hour);
        var metric = new TestMetric(seed, step, 15 * Day);
        var starts = Enumerable.Range(0, 15).Select(day => (day * Day) + (3 * Hour) + (within * metric.Uniform()))
            .Append(Odd).ToList();
        var openings = metric.Openings(
            time => metric.Normal(starts.Exists(at => During(time, at, step)) ? 60 : 4, 0.5), from: 6 * Day);

        // Two weeks of noise may give one alert of their own.
        Assert.Equal([Odd], openings.Where(each => each.Features[0].Value > 10).Select(TimeOf));
        Assert.InRange(openings.Count, 1, 2);
    }

    [Theory]
    [InlineData(1, 5, 20, 0)]
    [InlineData(2, 1, 5, 300)]
    public void A_nightly_job_that_does_not_run_is_missed_once(int seed, double step, double length, double idle)
    {
        const double Due = (9 * Day) + (2 * Hour);
        var metric = new TestMetric(seed, step, 12 * Day);
        bool Runs(double time) => During(time % Day, 2 * Hour, length) && !During(time, Due, length);
        var alert = Assert.Single(
            metric.Openings(time => Runs(time) ? metric.Normal(5000, 200) : metric.Count(idle), from: 3 * Day));
        Assert.InRange(TimeOf(alert), Due, Due + (2 * Hour));
        Assert.Equal(AlertReason.Season, alert.Reason);
    }

    [Theory]
    [InlineData(1, 2)]
    [InlineData(2, 4)]
    public void A_trickle_that_stops_in_office_hours_is_found_within_the_hour(int seed, double rate)
    {
        const double Stop = (23 * Day) + (11 * Hour);
        var metric = new TestMetric(seed, 1, 24 * Day);
        bool IsOpen(double time) => During(time % Day, 8 * Hour, 10 * Hour) && (int)(time / Day) % 7 < 5;
        var openings = metric.Openings(
            time => IsOpen(time) && !During(time, Stop, 3 * Hour) ? metric.Count(rate) : 0, from: 15 * Day);
        Assert.InRange(TimeOf(Assert.Single(openings)), Stop, Stop + Hour);
    }

    [Theory]
    [InlineData(1, 10, 4, 0.4)]
    [InlineData(2, 5, 3, 2)]
    public void A_fault_of_days_does_not_recover_at_night_and_excuses_no_fault_a_week_later(
        int seed, double step, int days, double factor)
    {
        const double First = (22 * Day) + (10 * Hour), Second = First + (7 * Day);
        var metric = new TestMetric(seed, step, 33 * Day);
        bool IsWrong(double time) => During(time, First, days * Day) || During(time, Second, 6 * Hour);
        var messages = metric
            .Messages(time => metric.Count((100 + (500 * Daylight(time))) * (IsWrong(time) ? factor : 1)))
            .FindAll(message => TimeOf(message) > 3 * Day);

        Assert.Collection(
            messages.Where(each => each.Id == each.Incident).Select(TimeOf),
            opened => Assert.InRange(opened, First, First + 30),
            opened => Assert.InRange(opened, Second, Second + 30));
        Assert.Equal(
            [IncidentOutcome.NewNormal, IncidentOutcome.Recovered],
            messages.Select(each => each.Outcome).OfType<IncidentOutcome>());
    }
}
