using Ldof.Core.Preparing;
using Ldof.Core.Tests.Support;
using static Ldof.Core.Tests.Support.TestMetric;

namespace Ldof.Core.Tests.Preparing;

/// <summary>Keys that stop, and events that are behind their key's time.</summary>
public class KeyTimeTests
{
    [Theory]
    [InlineData(1, Hour)]
    [InlineData(10, 5 * Hour)]
    public void The_incident_of_a_key_that_stops_ends_after_an_hour_or_30_steps_and_its_windows_stay(
        int step, double wait)
    {
        var messages = Run(Presets.Monitor(), 3000, (key, minute) =>
            key == "steady" ? minute % 2
            : minute % step != 0 || During(minute, 1001, 999) ? null
            : minute is 1000 or 2900 ? 99 : minute / step % 2);

        Assert.Equal([null, IncidentOutcome.Forgotten, null], messages.Take(3).Select(each => each.Outcome));
        Assert.InRange(TimeOf(messages[1]), 1000 + wait - 2, 1000 + wait + 2);
        Assert.InRange(messages[2].WindowSize, messages[0].WindowSize, 1000);
    }

    [Fact]
    public void A_retired_key_resolves_its_silence_and_starts_afresh()
    {
        var options = Presets.Monitor() with { Silence = TimeSpan.FromMinutes(10), Retire = TimeSpan.FromHours(2) };
        var messages = Run(options, 600, (key, minute) =>
            key == "steady" || minute < 200 ? minute % 2 : minute < 500 ? null : 99 + (minute % 2));

        Assert.Equal([null, IncidentOutcome.Forgotten], messages.Select(each => each.Outcome));
        Assert.InRange(TimeOf(messages[1]), 318, 321);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Neither_a_pause_of_the_whole_partition_nor_a_wrong_clock_retires_a_key(bool isPause)
    {
        var detector = new Detector(Presets.Monitor() with { Retire = TimeSpan.FromHours(2) });
        var alerts =
            from minute in Enumerable.Range(0, 400)
            from key in Enumerable.Range(0, 30)
            let shift = isPause ? (minute >= 300 ? Day : 0) : (minute == 300 && key < 3 ? 400 * Day : 0)
            from alert in detector.Push([minute == 305 ? 99 : minute % 2], $"{key}", Start.AddMinutes(minute + shift))
            where alert.HasScore && key >= 3
            select alert;
        Assert.Equal(27, alerts.Count());
    }

    [Theory]
    [InlineData(-30 * Day, 40, 40)]
    [InlineData(-Day, 600, 600)]
    [InlineData(-5, 600, 0)]
    [InlineData(400 * Day, 1, 0)]
    [InlineData(400 * Day, 25, 25)]
    public void A_run_of_wrong_times_costs_no_more_events_than_it_has(double shift, int run, int late)
    {
        var watch = new LateWatch();
        var count = Enumerable.Range(0, 4000)
            .Count(minute => watch.IsLate(Start.AddMinutes(minute + (During(minute, 2000, run) ? shift : 0)).UtcTicks));
        Assert.Equal(late, count);
    }

    [Fact]
    public void A_clock_that_was_wrong_from_the_start_is_given_up()
    {
        var watch = new LateWatch();
        Assert.Equal(100, Enumerable.Range(0, 4000)
            .Count(minute => watch.IsLate(Start.AddMinutes(minute + (minute < 100 ? 400 * Day : 0)).UtcTicks)));
    }

    [Fact]
    public void Records_that_are_sent_again_raise_nothing_and_erase_no_season()
    {
        var (detector, noise) = (new Detector(Presets.Monitor()), new TestMetric(1, 1, 0));
        var minutes = Enumerable.Range(0, (int)(7 * Day)).ToList();
        minutes.InsertRange((int)(5 * Day), minutes.GetRange((int)Day, 400));
        var messages = minutes.SelectMany(minute => detector.Push(
            [noise.Normal(During(minute % Day, 2 * Hour, 20) ? 300 : 100, 3)], time: Start.AddMinutes(minute)));
        Assert.DoesNotContain(messages, message => message.Position > 3 * Day);
    }

    private static List<Alert> Run(DetectorOptions options, int minutes, Func<string, int, double?> valueOf)
    {
        var detector = new Detector(options);
        return
        [
            .. from minute in Enumerable.Range(0, minutes)
               from key in (string[])["steady", "pod"]
               let value = valueOf(key, minute)
               where value is not null
               from alert in detector.Push([value.Value], key, Start.AddMinutes(minute))
               select alert,
        ];
    }
}
