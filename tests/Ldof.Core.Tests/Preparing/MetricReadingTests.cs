using Ldof.Core.Expressions;
using Ldof.Core.Preparing.History;

namespace Ldof.Core.Tests.Preparing;

public sealed class MetricReadingTests
{
    [Fact]
    public void A_counter_gives_its_rate_and_starts_again_from_zero() =>
        Assert.Equal([null, 2, 0.5], Run(MetricType.Counter, [100], [120], [5]));

    [Fact]
    public void A_derive_is_a_counter_until_a_fraction_shows_it_to_be_a_rate()
    {
        Assert.Equal([null, 2, 3], Run(MetricType.Derive, [100], [120], [150]));
        Assert.Equal([null, 0, 7.5, 120, 0], Run(MetricType.Derive, [0], [0], [7.5], [120], [0]));
    }

    [Fact]
    public void A_histogram_gives_the_quantile_of_what_came_since_the_last() => Assert.Equal(
        [null, 19, null, 20, 9, 36],
        Run(
            MetricType.Histogram,
            [100, 10, 100, 20, 100],
            [110, 10, 100, 20, 110],
            [110, 10, 100, 20, 110],
            [120, 10, 100, 20, 110],
            [10, 10, 10, 20, 10],
            [20, 40, 20]));

    /// <summary>Each reading is a value and its buckets, ten seconds on. The state is restored before each.</summary>
    private static List<double?> Run(MetricType type, params double[][] readings)
    {
        List<byte[]> saves = [];
        return [.. readings.Select((reading, i) =>
        {
            var (history, time) = (new MetricReading().Loaded(saves), 10 * i * TimeSpan.TicksPerSecond);
            double[] details = [(int)type, .. reading[1..]];
            var result = history.Peek(reading[0], time, details);
            history.Remember(reading[0], time, details);
            saves.Add(history.Save(whole: false));
            return result is { } number ? Math.Round(number, 9) : (double?)null;
        })];
    }
}
