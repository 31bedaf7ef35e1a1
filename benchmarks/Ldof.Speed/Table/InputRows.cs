namespace Ldof.Speed.Table;

/// <summary>What a record of an access log costs when it is filtered out or aggregated, against being scored.</summary>
internal static class InputRows
{
    private const int Records = 3_000_000;

    public static IEnumerable<Result> Measure(Bench bench)
    {
        var log = bench.Write("requests.jsonl", Requests());
        var scored = SecondsEach("--features", "event.duration,http.bytes");
        yield return Row("filtered out", SecondsEach("--features", "event.duration", "--where", "url.path = '/pay'"));
        yield return Row("aggregated", SecondsEach(
            "--every", "1m", "--where", "url.path != '/health'", "--compute", "requests=count()",
            "--compute", "errors=avg(http.status >= 500)", "--compute", "latency=p95(event.duration)"));

        double SecondsEach(params string[] options) => Run.BestOf(
            3, () => bench.Ldof(cores: 1, ["replay", log, "--key", "service", "--time", "at", .. options]))
            .Seconds / Records;

        Result Row(string fate, double seconds) => new(
            $"`replay`, access log, {fate}, one core",
            Result.Rate(seconds),
            $"scored, 2 x 1,000, {Result.Rate(scored)}",
            $"{scored / seconds:F1}x");
    }

    private static IEnumerable<string> Requests()
    {
        var random = new Random(1);
        var start = new DateTime(2026, 3, 9, 0, 0, 0, DateTimeKind.Utc);
        return Enumerable.Range(0, Records).Select(i =>
            $$"""{"at":"{{start.AddSeconds(i / 100.0):yyyy-MM-ddTHH:mm:ss.fffZ}}","service":"s{{random.Next(10)}}","""
            + $$""" "url":{"path":"/item/{{random.Next(1000)}}"},"event":{"duration":{{random.Next(1 << 24)}}},"""
            + $$$""" "http":{"status":{{{(random.Next(100) == 0 ? 503 : 200)}}},"bytes":{{{random.Next(9000)}}}}}""");
    }
}
