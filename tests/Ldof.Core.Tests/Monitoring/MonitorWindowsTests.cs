using Ldof.Core.Batches;
using Ldof.Core.Engine;
using Ldof.Core.Monitoring;
using Ldof.Core.Monitoring.Memory;
using Ldof.Core.Options;
using Ldof.Core.State;
using Ldof.Core.Tests.Support;
using Ldof.Testing.Streams;
using static Ldof.Core.Tests.Support.TestMetric;

namespace Ldof.Core.Tests.Monitoring;

public class MonitorWindowsTests
{
    private static readonly DetectorDefinition Monitor = DetectorDefinition.ForStream(Presets.Monitor());

    [Theory]
    [InlineData(0)]
    [InlineData(1e6)]
    public void A_window_keeps_the_ranks_that_sorting_its_blocks_gives_to_a_part_in_200(double level)
    {
        var random = new Random(1);
        var window = new BlockWindow();
        List<double> all = [];
        for (var i = 0; i < 3000; i++)
        {
            all.Add(level + (TestEvent.Gaussian(random) * (1200 - (i % 1000))));
            window.Add(all[^1]);
            window.CloseBlock();
            if (i == 2000)
            {
                window.Unlearn(40);
                all.RemoveRange(all.Count - 40, 40);
                continue;
            }

            var sorted = all.SkipLast(1).TakeLast(window.Blocks).OrderDescending().ToList();
            if (window.IsWarm)
            {
                var (k, tolerance) = (Math.Max(1, sorted.Count / 16), (sorted[0] - sorted[^1]) / 200);
                Assert.Equal(sorted[k - 1], window.High.Near, tolerance);
                Assert.Equal(sorted[^k], window.Low.Near, tolerance);
                Assert.Equal(sorted[k - 1] - sorted[(4 * k) - 1], window.High.Tail, 2 * tolerance);
                Assert.Equal(sorted[sorted.Count / 2], window.High.Median, tolerance);
            }
        }

        Assert.Equal(BlockWindow.MostBlocks, window.Blocks);
    }

    [Fact]
    public void Recent_values_give_the_median_and_mean_of_the_last_ones_also_after_a_glitch()
    {
        var random = new Random(3);
        var recent = new RecentValues(6, keepsOrder: true);
        List<double> all = [];
        for (var i = 0; i < 500; i++)
        {
            all.Add(i % 100 == 50 ? 1e30 : random.Next(8));
            recent.Add(all[^1]);
            var sorted = all.TakeLast(6).Order().ToList();
            Assert.Equal(sorted.Average(), recent.Mean, tolerance: sorted.Average() * 1e-12);
            Assert.Equal((sorted[(sorted.Count - 1) / 2] + sorted[sorted.Count / 2]) / 2, recent.Median);
        }
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void No_value_inside_its_band_alerts_and_one_just_outside_does(int seed)
    {
        var events = TestEvent.Noise(seed, 4000, features: 1);
        var judged = Judge(events);
        var alerts = judged.FindAll(each => each.Alert is { Reason: not (AlertReason.Spread or AlertReason.Stuck) });
        Assert.InRange(alerts.Count, 10, 400);
        Assert.All(alerts, each => Assert.False(each.Value > each.Band.Low && each.Value < each.Band.High));

        var calm = judged.FindLastIndex(each => each.Band.Standing == Standing.Usual && each.IsCalm);
        var high = judged[calm].Band.High;
        Assert.NotNull(Judge([.. events[..calm], events[calm] with { Values = [high + 0.01] }])[^1].Alert);
        Assert.Null(Judge([.. events[..calm], events[calm] with { Values = [high - 0.01] }])[^1].Alert);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(30)]
    public void The_way_back_from_an_incident_is_inside_the_band(int length)
    {
        var metric = new TestMetric(1, 1, 0);
        var judged = Judge([.. TestEvent.Noise(1, 400, features: 1).Select((each, i) =>
            each with { Values = [metric.Normal(i >= 300 && i < 300 + length ? 150 : 50, 1)] })]);

        Assert.All(judged[300..(300 + length)], each => Assert.InRange(50, each.Band.Low, each.Band.High));
        Assert.All(judged[(300 + length)..], each => Assert.InRange(each.Value, each.Band.Low, each.Band.High));
    }

    [Theory]
    [InlineData(1e300, 0)]
    [InlineData(1e-300, 0)]
    [InlineData(0.125, 1e6)]
    public void The_unit_changes_no_alert(double unit, double offset)
    {
        List<long> AlertsIn(double unit, double offset)
        {
            var detector = new Detector(Presets.Monitor());
            return [.. TestEvent.Noise(4, 2000).SelectMany(each =>
                detector.Push([offset + (unit * each.Values[0])], time: each.Time)).Select(alert => alert.Position)];
        }

        Assert.NotEmpty(AlertsIn(1, 0));
        Assert.Equal(AlertsIn(1, 0), AlertsIn(unit, offset));
    }

    [Fact]
    public void Any_values_at_any_times_give_finite_messages()
    {
        double[] extremes = [double.MaxValue, double.MinValue, double.Epsilon, -0.0, 1e-300, 1e300];
        DateTimeOffset?[] times = [DateTimeOffset.MinValue, DateTimeOffset.MaxValue, null];
        var random = new Random(5);
        var detector = new Detector(Presets.Monitor() with { TimeZone = "Asia/Tokyo" });
        double Value(int i) => random.Next(i / 1000 % 3 == 1 ? 2 : 200) == 0 ? extremes[random.Next(6)] : i / 3000;
        DateTimeOffset? Time(int i) => random.Next(100) == 0 ? times[random.Next(3)] : Start.AddMinutes(10 * i);

        var numbers = Enumerable.Range(0, 12_000)
            .SelectMany(i => detector.Push([Value(i), Value(i)], time: Time(i)))
            .SelectMany(alert => alert.Features.SelectMany(feature => new[] { feature.Expected, feature.Share })
                .Concat([alert.Score, alert.KnnDistance, alert.InnerDistance]))
            .ToList();

        Assert.NotEmpty(numbers);
        Assert.All(numbers, number => Assert.True(double.IsFinite(number)));
    }

    [Fact]
    public void A_young_key_is_small_a_full_one_saves_in_40_kB_and_one_more_event_in_20_bytes()
    {
        var random = new Random(6);
        Add(new MonitorWindows(1, Monitor), 0);
        var before = GC.GetAllocatedBytesForCurrentThread();
        var windows = new MonitorWindows(1, Monitor);
        for (var minute = 0; minute < 20; minute++)
        {
            Add(windows, minute);
        }

        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 1, 12_000);
        for (var minute = 20; minute < 30 * Day; minute++)
        {
            Add(windows, minute);
        }

        Assert.InRange(SavedBytes(), 30_000, 42_000);
        Add(windows, (int)(30 * Day));
        Assert.InRange(SavedBytes(), 1, 20);

        void Add(MonitorWindows to, int minute) =>
            to.Add(new([random.NextDouble()], Start.AddMinutes(minute).UtcTicks, 1), 0, stackalloc Band[1], []);

        long SavedBytes()
        {
            var state = new StateWriter();
            windows.Save(state, whole: false);
            return state.Length;
        }
    }

    private static List<(double Value, Band Band, Alert? Alert, bool IsCalm)> Judge(List<TestEvent> events)
    {
        var detector = DetectorDefinition.ForStream(Presets.Monitor() with { Incidents = false });
        var (reader, stages) = (new NumberReader(detector), new InlineStages(detector));
        var sinceAlert = 0;
        return events.ConvertAll(each =>
        {
            var batch = new Observations(reader.Context with { WantsBands = true }, capacity: 1);
            reader.Read(each.Values, each.Key, each.Time, batch);
            using var decisions = stages.Run(batch);
            var band = decisions.Scores.Bands[0] is { IsEmpty: false } bands ? bands.Span[0] : default;
            var alert = decisions.Findings.SingleOrDefault()?.Alert;
            sinceAlert = alert is null ? sinceAlert + 1 : 0;
            return (each.Values[0], band, alert, sinceAlert > 50);
        });
    }
}
