using Ldof.Core.Monitoring;
using Ldof.Core.Options;
using Ldof.Core.Windows;
using Ldof.Testing.Streams;
using static Ldof.Core.Tests.Support.TestMetric;

namespace Ldof.Core.Tests.Monitoring;

public class MonitorWindowsTests
{
    private static readonly DetectorDefinition Monitor = DetectorDefinition.ForStream(Presets.Monitor());

    [Fact]
    public void The_kth_block_always_reaches_a_windows_bound_so_pruning_by_it_changes_no_score()
    {
        var random = new Random(1);
        var window = new BlockWindow();
        for (var i = 0; i < 3000; i++)
        {
            // A spread that shrinks makes the blocks that leave the extreme ones, which is the worst case.
            window.Add(TestEvent.Gaussian(random) * (1000 - (i % 1000)));
            window.CloseBlock();
            if (window.IsWarm)
            {
                var blocks = window.Blocks.ToArray().Chunk(2).ToList();
                var k = Math.Max(1, blocks.Count / MonitorConstants.BlocksPerNeighbour);
                Assert.InRange(blocks.Count(block => block[1] >= window.High), k, blocks.Count);
                Assert.InRange(blocks.Count(block => block[0] <= window.Low), k, blocks.Count);
            }
        }
    }

    [Fact]
    public void Scores_agree_with_sorting_all_distances_also_when_the_window_has_long_moved_on()
    {
        var windows = new MonitorWindows(1, Monitor);
        var views = TestEvent.Noise(2, 30_000, features: 1).ConvertAll(each =>
        {
            var view = windows.Add(each.Values, time: null, new ViewArena());
            return (view, Naive: (view.Suspects ?? []).Select(NaiveScore).DefaultIfEmpty().Max());
        });
        var scorer = new MonitorScorer(Monitor.Scoring, new(() => new(Monitor.Scoring)));

        Assert.InRange(views.Count(each => each.Naive >= 0.5), 20, 3000);
        Assert.All(views, each => Assert.Equal(
            each.Naive >= 0.5 ? each.Naive : 0, scorer.Score(each.view).Departures?[0].Score ?? 0, precision: 9));
    }

    [Fact]
    public void Recent_values_give_the_median_and_mean_of_the_last_ones()
    {
        var random = new Random(3);
        var recent = new RecentValues(6);
        List<double> all = [];
        for (var i = 0; i < 500; i++)
        {
            all.Add(random.Next(8));
            Assert.Equal(all.TakeLast(4).Average(), recent.MeanWith(all[^1], 4), precision: 12);
            recent.Add(all[^1]);
            var sorted = all.TakeLast(6).Order().ToList();
            Assert.Equal((sorted[(sorted.Count - 1) / 2] + sorted[sorted.Count / 2]) / 2, recent.Median);
        }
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
    public void A_young_key_is_small_and_a_full_one_stays_under_300_kB_a_feature()
    {
        var arena = new ViewArena();
        _ = new MonitorWindows(1, Monitor).Add([1], Start.UtcTicks, arena);
        var before = GC.GetAllocatedBytesForCurrentThread();
        var windows = new MonitorWindows(1, Monitor);
        for (var i = 0; i < 20; i++)
        {
            windows.Add([i % 3], Start.AddMinutes(i).UtcTicks, arena);
        }

        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 1, 10_000);
        Assert.InRange(new MonitorMethod(Monitor).BytesFor(1), 1, 300_000);
        Assert.InRange(new MonitorMethod(Monitor).BytesFor(2), 1, 600_000);
    }

    private static double NaiveScore(Suspect suspect)
    {
        var distances = suspect.Blocks.ToArray().Chunk(2)
            .Select(block => Math.Max(0, suspect.Sign > 0 ? suspect.Number - block[1] : block[0] - suspect.Number))
            .Order()
            .ToList();
        var k = Math.Max(1, distances.Count / 16);
        var tail = distances[(4 * k) - 1] - distances[k - 1];
        return distances[k - 1] / (suspect.Limit * (suspect.Width + (1.5 * tail)));
    }
}
