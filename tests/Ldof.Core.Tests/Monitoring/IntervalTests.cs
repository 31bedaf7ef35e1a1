using Ldof.Core.Tests.Support;
using static Ldof.Core.Tests.Support.TestMetric;

namespace Ldof.Core.Tests.Monitoring;

/// <summary>The monitor on records that are summed up by the minute.</summary>
public class IntervalTests
{
    private static readonly DetectorOptions ByMinute = Presets.Monitor() with { Every = TimeSpan.FromMinutes(1) };

    [Theory]
    [InlineData("avg(failed)")]
    [InlineData("sum(failed) / count()")]
    public void One_failure_among_a_nights_few_requests_is_nothing_and_a_quarter_at_noon_is_not(string ratio)
    {
        const double Noon = 4.5 * Day;
        var detector = new Detector(ByMinute with { Compute = [$"errors={ratio}"] });
        var chance = new TestMetric(1, 1, 0);
        var openings =
            from minute in Enumerable.Range(0, (int)(5 * Day))
            from _ in Enumerable.Range(0, (int)chance.Count(2 + (30 * Daylight(minute))))
            let failed = chance.Uniform() < (During(minute, Noon, 30) ? 0.25 : 0.01)
            from alert in detector.PushFields(Fields(failed), time: Start.AddMinutes(minute))
            where alert.Id == alert.Incident && minute > 2 * Day
            select TimeOf(alert);
        Assert.InRange(Assert.Single(openings), Noon, Noon + 15);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_count_that_falls_says_so_if_its_records_are_only_late(bool areLate)
    {
        var detector = new Detector(ByMinute with { Compute = ["n=count()"] });
        var chance = new TestMetric(1, 1, 0);
        var summaries =
            from minute in Enumerable.Range(0, 420)
            from key in (string[])["steady", "slow"]
            where key == "steady" || minute < 400 || areLate
            from _ in Enumerable.Range(0, (int)chance.Count(80))
            let time = Start.AddMinutes(key == "slow" && minute >= 400 ? minute - 4 : minute)
            from alert in detector.PushFields(Fields(failed: false), key, time)
            select alert.Summary;
        var all = summaries.ToList();
        Assert.Contains(all, summary => summary.StartsWith("n on slow fell to 0", StringComparison.Ordinal));
        Assert.Equal(areLate, all.Exists(summary => summary.Contains("raise --grace")));
    }

    private static Dictionary<string, object?> Fields(bool failed) => new() { ["failed"] = failed };
}
