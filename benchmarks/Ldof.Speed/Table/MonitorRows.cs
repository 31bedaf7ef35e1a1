namespace Ldof.Speed.Table;

/// <summary>What <c>--preset monitor</c> costs, on metrics that come once a minute.</summary>
internal static class MonitorRows
{
    private const long Start = 1_773_000_000;

    /// <summary>Against the last release, on one key: a daily wave, noise and rare spikes, or LDOF's mixture.</summary>
    public static IEnumerable<Result> Measure(Bench bench)
    {
        foreach (var (features, events) in new[] { (1, 4_000_000), (20, 200_000) })
        {
            var file = bench.Write($"metrics-{features}.csv", Rows(features, events));
            yield return Compare(
                $"`replay --preset monitor`, {features} {(features == 1 ? "feature" : "features")} a minute, one core",
                events, ["replay", file, "--time", "at", "--preset", "monitor"]);
        }

        var points = Data.Mixture(8, 2_000_000);
        yield return Compare(
            "`replay`, 8 x 1,000, one core", points.Count, ["replay", bench.Csv("points.csv", points)]);

        Result Compare(string work, int events, string[] command)
        {
            var tries = Tries.Of(
                7, () =>
                    bench.Ldof(1, command).Seconds / events, () => bench.Released.Ldof(1, command).Seconds / events);
            return new Result(
                work, Result.Rate(tries[0].Median), $"{Bench.Release} {Result.Rate(tries[1].Median)}",
                $"{(tries[0] / tries[1]).Spread("0.00x")} the time");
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
