using System.Diagnostics;

namespace Ldof.Speed.Table;

/// <summary>What <c>--preset monitor</c> costs, on metrics that come once a minute.</summary>
internal static class MonitorRows
{
    private const long Start = 1_773_000_000;
    private const int MinutesPerKey = 60;

    /// <summary>Against the metrics preset, on one key with a daily wave, noise and rare spikes.</summary>
    public static IEnumerable<Result> Measure(Bench bench)
    {
        foreach (var (features, events) in new[] { (1, 2_000_000), (20, 200_000) })
        {
            var file = bench.Write($"metrics-{features}.csv", Rows(features, events));
            double SecondsEach(string preset) =>
                bench.Ldof(cores: 1, ["replay", file, "--time", "at", "--preset", preset]).Seconds / events;

            var tries = Tries.Of(3, () => SecondsEach("monitor"), () => SecondsEach("metrics"));
            var (monitor, metrics) = (tries[0], tries[1]);
            yield return new Result(
                $"`replay --preset monitor`, {features} {(features == 1 ? "feature" : "features")} a minute, one core",
                Result.Rate(monitor.Median),
                $"`--preset metrics` {Result.Rate(metrics.Median)}",
                (metrics / monitor).Spread("0.0x"));
        }
    }

    public static IEnumerable<Result> ManyKeys(Bench bench)
    {
        var runs = Tries.InTurn(3, () => WithKeys(bench, 100_000), () => WithKeys(bench, 10_000));
        var (many, fewer) = (Tries.Of(runs[0], run => run.Seconds), Tries.Of(runs[1], run => run.Seconds));
        string Peak(int side) => Result.Megabytes(Tries.Of(runs[side], run => run.PeakBytes).Median);
        yield return new Result(
            $"`replay --preset monitor`, the first {MinutesPerKey} events of 100,000 keys, one core",
            $"{Result.Rate(many.Median)}, {Peak(0)}",
            $"10,000 keys {Result.Rate(fewer.Median)}, {Peak(1)}",
            $"{(many / fewer).Spread("0.00x")} the time");
    }

    /// <summary>The seconds are for one event. They are counted once one more key has had the code compiled.</summary>
    private static (double Seconds, long PeakBytes) WithKeys(Bench bench, int keys)
    {
        var clock = new Stopwatch();
        var run = bench.Ldof(
            cores: 1, Feed, "replay", "-", "--preset", "monitor", "--features", "x0", "--time", "at", "--key", "key",
            "--max-keys", $"{keys + 1}");
        return (clock.Elapsed.TotalSeconds / keys / MinutesPerKey, run.PeakBytes);

        void Feed(TextWriter input)
        {
            // The header, and then the events of a key named "key".
            foreach (var row in Rows(features: 1, events: 1_000_000))
            {
                input.WriteLine($"key,{row}");
            }

            clock.Start();
            var random = new Random(1);
            for (var minute = 0; minute < MinutesPerKey; minute++)
            {
                for (var key = 0; key < keys; key++)
                {
                    input.WriteLine($"k{key},{Start + (60 * minute)},{random.Next(1000) + random.Next(1000)}");
                }
            }
        }
    }

    private static IEnumerable<string> Rows(int features, int events)
    {
        var random = new Random(1);
        double Value(int minute) => (50 * Math.Sin(minute * Math.Tau / 1440))
            + ((random.Next(2000) == 0 ? 200 : 10) * (random.NextDouble() + random.NextDouble()));

        yield return $"at,{string.Join(',', Enumerable.Range(0, features).Select(j => $"x{j}"))}";
        for (var minute = 0; minute < events; minute++)
        {
            var values = Enumerable.Range(0, features).Select(_ => $"{Value(minute):F2}");
            yield return $"{Start + (60L * minute)},{string.Join(',', values)}";
        }
    }
}
