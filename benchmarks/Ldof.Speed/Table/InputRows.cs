namespace Ldof.Speed.Table;

/// <summary>What a record of an access log costs when it is filtered out or aggregated, against being scored.</summary>
internal static class InputRows
{
    private const int Records = 3_000_000;

    /// <summary>A filter, and a count, a mean and a quantile by the minute.</summary>
    public static string[] Aggregating =>
    [
        .. ByService, "--every", "1m", "--where", "url.path != '/health'", "--compute", "requests=count()",
        "--compute", "errors=avg(http.status >= 500)", "--compute", "latency=p95(event.duration)",
    ];

    private static string[] ByService => ["--key", "service", "--time", "at"];

    public static IEnumerable<Result> Measure(Bench bench)
    {
        var log = bench.Write("requests.jsonl", Requests(Records));
        var tries = Tries.Of(
            3,
            () => SecondsEach([.. ByService, "--features", "event.duration,http.bytes"]),
            () => SecondsEach([.. ByService, "--features", "event.duration", "--where", "url.path = '/pay'"]),
            () => SecondsEach(Aggregating));
        var scored = tries[0];
        yield return Row("filtered out", tries[1]);
        yield return Row("aggregated", tries[2]);

        double SecondsEach(string[] options) => bench.Ldof(cores: 1, ["replay", log, .. options]).Seconds / Records;

        Result Row(string fate, Tries seconds) => new(
            $"`replay`, access log, {fate}, one core",
            Result.Rate(seconds.Median),
            $"scored, 2 x 1,000, {Result.Rate(scored.Median)}",
            (scored / seconds).Spread("0.0x"));
    }

    public static IEnumerable<string> Requests(int records)
    {
        var random = new Random(1);
        var start = new DateTime(2026, 3, 9, 0, 0, 0, DateTimeKind.Utc);
        return Enumerable.Range(0, records).Select(i =>
            $$"""{"at":"{{start.AddSeconds(i / 100.0):yyyy-MM-ddTHH:mm:ss.fffZ}}","service":"s{{random.Next(10)}}","""
            + $$""" "url":{"path":"/item/{{random.Next(1000)}}"},"event":{"duration":{{random.Next(1 << 24)}}},"""
            + $$$""" "http":{"status":{{{(random.Next(100) == 0 ? 503 : 200)}}},"bytes":{{{random.Next(9000)}}}}}""");
    }
}
