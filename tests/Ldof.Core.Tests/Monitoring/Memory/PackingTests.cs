using Ldof.Core.Monitoring.Memory;
using Ldof.Testing.Streams;

namespace Ldof.Core.Tests.Monitoring.Memory;

public class PackingTests
{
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
    public void A_flat_window_that_moves_leaves_other_flat_ones_as_they_are()
    {
        BlockWindow[] windows = [new(), new()];
        for (var i = 0; i < 700; i++)
        {
            windows[0].Add(i < 600 ? 5 : 9);
            windows[1].Add(5);
            Array.ForEach(windows, window => window.CloseBlock());
        }

        windows[0].Unlearn(3);

        Assert.Equal(9, windows[0].High.Near);
        Assert.All(Enumerable.Range(0, BlockWindow.MostBlocks), block => Assert.Equal(5, windows[1].End(block, 1)));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(4)]
    [InlineData(9)]
    [InlineData(30)]
    public void Recent_values_give_the_median_or_mean_of_the_last_ones_also_after_a_glitch(int capacity)
    {
        var random = new Random(3);
        var (ordered, summed) = (new RecentValues(capacity, keepsOrder: true), new RecentValues(capacity));
        List<double> all = [];
        for (var i = 0; i < 500; i++)
        {
            all.Add(i % 100 == 50 ? 1e30 : random.Next(8));
            ordered.Add(all[^1]);
            summed.Add(all[^1]);
            var sorted = all.TakeLast(capacity).Order().ToList();
            Assert.Equal(sorted.Average(), summed.Mean, tolerance: sorted.Average() * 1e-12);
            Assert.Equal((sorted[(sorted.Count - 1) / 2] + sorted[sorted.Count / 2]) / 2, ordered.Median);
        }
    }

    [Fact]
    public void A_day_keeps_each_spread_to_a_sixteenth_beside_one_that_is_a_billion_times_as_wide()
    {
        var random = new Random(4);
        double Spread(int slot) => slot == 70 ? 1e9 : slot % 5 == 0 ? 0 : Math.Pow(1000, random.NextDouble());
        var spreads = Enumerable.Range(0, 143).Select(slot => (Below: Spread(slot + 1), Above: Spread(slot))).ToList();
        var day = new DayOfSlots(number: 1, NumberCode.Around(origin: 50, size: 1));
        foreach (var (slot, (below, above)) in spreads.Index())
        {
            day.Set(slot, 50 - below, 50, 50 + above);
        }

        Assert.All(spreads.Index(), each =>
        {
            Assert.Equal(50 - each.Item.Below, day.At(each.Index, side: -1), tolerance: each.Item.Below / 16);
            Assert.Equal(50 + each.Item.Above, day.At(each.Index, side: 1), tolerance: each.Item.Above / 16);
        });
        Assert.Equal(double.NaN, day.At(143, side: 1));
    }
}
