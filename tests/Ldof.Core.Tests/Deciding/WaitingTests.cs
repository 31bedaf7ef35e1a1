using Ldof.Core.Tests.Support;
using static Ldof.Core.Tests.Support.TestMetric;

namespace Ldof.Core.Tests.Deciding;

/// <summary>Incidents that are followed for a while before they are announced.</summary>
public class WaitingTests
{
    private static readonly DetectorOptions Ldof = new() { K = 10, MinScore = 500, Top = 50, Incidents = true };

    public static TheoryData<bool> BothMethods => [true, false];

    [Theory]
    [InlineData(true, true)]
    [InlineData(true, false)]
    [InlineData(false, true)]
    public void Only_a_departure_that_lasts_opens_an_incident_which_says_since_when(bool isMonitor, bool isByTime)
    {
        var length = isByTime ? CountOrDuration.Time(TimeSpan.FromMinutes(20)) : CountOrDuration.Events(21);
        var metric = new TestMetric(1, 1, 4 * Day) { Options = Options(isMonitor) with { For = length } };
        var messages = metric.Messages(
            time => metric.Uniform() + (During(time, Day, 19) || During(time, 3 * Day, 40) ? 60 : 0));

        Assert.Equal([(3 * Day) + 20, (3 * Day) + 69], messages.Select(TimeOf));
        Assert.Equal(Start.AddDays(3).UtcDateTime, messages[0].Since);
        Assert.EndsWith(", since 2026-03-05 00:00:00 UTC", messages[0].Summary);
        Assert.Equal((messages[0].Id, IncidentOutcome.Recovered), (messages[1].Incident, messages[1].Outcome));
    }

    [Theory]
    [MemberData(nameof(BothMethods))]
    public void Of_the_past_only_the_incident_that_is_still_open_is_announced(bool isMonitor)
    {
        var options = Options(isMonitor) with { QuietBefore = Start.AddDays(3) };
        var metric = new TestMetric(1, 1, 4 * Day) { Options = options };
        var messages = metric.Messages(
            time => metric.Uniform() + (During(time, Day, Hour) || During(time, (3 * Day) - Hour, 2 * Hour) ? 60 : 0));

        Assert.Equal([3 * Day, (3 * Day) + 89], messages.Select(TimeOf));
        Assert.Equal(Start.AddDays(3).AddHours(-1).UtcDateTime, messages[0].Since);
    }

    [Fact]
    public void A_silence_of_the_past_is_told_only_if_it_goes_on()
    {
        var detector = new Detector(
            Presets.Monitor() with { Silence = TimeSpan.FromMinutes(10), QuietBefore = Start.AddMinutes(200) });
        var messages =
            from minute in Enumerable.Range(0, 300)
            from key in (string[])["steady", "paused", "dead"]
            where !(key == "paused" && During(minute, 50, 60)) && !(key == "dead" && minute > 100)
            from alert in detector.Push([1], key, Start.AddMinutes(minute))
            select (alert.Key, TimeOf(alert));
        Assert.Equal([("dead", 200)], messages);
    }

    [Theory]
    [MemberData(nameof(BothMethods))]
    public void A_resolution_ends_the_cooldown(bool isMonitor)
    {
        var options = Options(isMonitor) with { Cooldown = CountOrDuration.Time(TimeSpan.FromDays(1)) };
        var metric = new TestMetric(1, 1, 2 * Day) { Options = options };
        var openings = metric.Openings(time => metric.Uniform() + (time == Day ? 900 : time == Day + Hour ? -200 : 0));
        Assert.Equal([Day, Day + Hour], openings.Select(TimeOf));
    }

    private static DetectorOptions Options(bool isMonitor) => isMonitor ? Presets.Monitor() : Ldof;
}
