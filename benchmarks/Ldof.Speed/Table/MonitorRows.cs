namespace Ldof.Speed.Table;

/// <summary>The monitor against the metrics preset, on one key with a daily wave, noise and rare spikes.</summary>
internal static class MonitorRows
{
    public static IEnumerable<Result> Measure(Bench bench)
    {
        foreach (var (features, events) in new[] { (1, 2_000_000), (20, 200_000) })
        {
            var file = bench.Write($"metrics-{features}.csv", Rows(features, events));
            double SecondsEach(string preset) => Run.BestOf(
                3, () => bench.Ldof(cores: 1, ["replay", file, "--time", "at", "--preset", preset])).Seconds / events;

            var monitor = SecondsEach("monitor");
            var metrics = SecondsEach("metrics");
            yield return new Result(
                $"`replay --preset monitor`, {features} x 1 a minute, one core",
                Result.Rate(monitor),
                $"`--preset metrics`, {Result.Rate(metrics)}",
                $"{metrics / monitor:F1}x");
        }
    }

    private static IEnumerable<string> Rows(int features, int events)
    {
        const long Start = 1_773_000_000;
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
