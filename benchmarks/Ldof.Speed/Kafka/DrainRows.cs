using Ldof.Speed.Table;

namespace Ldof.Speed.Kafka;

/// <summary>How fast <c>ldof run</c> reads a backlog, on one core.</summary>
internal static class DrainRows
{
    private const int Events = 3_000_000;

    /// <summary>Five things that one would watch in an access log. The last two score single records.</summary>
    private static readonly string[] Detectors =
    [
        "traffic: {key: service, every: 1m, preset: monitor, compute: {requests: 'count()'}}",
        "errors: {key: service, every: 1m, preset: monitor, compute: {errors: 'avg(http.status >= 500)'}}",
        "latency: {key: service, every: 1m, preset: monitor, compute: {latency: 'p95(event.duration)'}}",
        "failures: {key: service, where: 'http.status >= 500', features: [event.duration, http.bytes]}",
        "requests: {key: service, features: [event.duration, http.bytes]}",
    ];

    public static IEnumerable<Result> AgainstReplay(KafkaBench kafka)
    {
        foreach (var keys in new[] { 1, 1000 })
        {
            var lines = new JsonEvents(keys).Backlog(Events);
            var (input, file) = (kafka.Fill(lines), kafka.Files.Write("events.jsonl", lines));
            var few = kafka.Files.Write("few.jsonl", lines.Take(10));

            // Neither side's time has the start of its process.
            var tries = Tries.Of(
                KafkaBench.TryCount,
                () => kafka.ByWorker(input, JsonEvents.Flags).Seconds / Events,
                () => (Replay(file) - Replay(few)) / Events);
            yield return new Result(
                $"Kafka to alert topic, 8 x 1,000, {keys:N0} {(keys == 1 ? "key" : "keys")}, one core",
                Result.Rate(tries[0].Median),
                $"`replay` {Result.Rate(tries[1].Median)}",
                (tries[1] / tries[0]).Spread("0%"));
        }

        double Replay(string file) => kafka.Files.Ldof(1, ["replay", file, .. JsonEvents.Flags]).Seconds;
    }

    public static IEnumerable<Result> OfAccessLog(KafkaBench kafka)
    {
        var input = kafka.Fill(InputRows.Requests(Events));
        var tries = Tries.Of(
            KafkaBench.TryCount,
            () => kafka.ByWorker(input, InputRows.Aggregating).Seconds / Events,
            () => kafka.ByBareLoop(input).Seconds / Events);
        yield return new Result(
            "Kafka, access log, aggregated, one core",
            Result.Rate(tries[0].Median),
            $"a bare consume loop {Result.Rate(tries[1].Median)}",
            (tries[1] / tries[0]).Spread("0%"));

        tries = Tries.Of(3, () => ProcessorSeconds(Detectors), () => Detectors.Sum(one => ProcessorSeconds(one)));
        yield return new Result(
            "Kafka, access log, five detectors, processor time",
            $"{tries[0].Median:F1} s",
            $"five workers {tries[1].Median:F1} s",
            (tries[0] / tries[1]).Spread("0%"));

        double ProcessorSeconds(params string[] detectors)
        {
            var config = kafka.Files.Write("detectors.yaml", [$"detectors: {{{string.Join(", ", detectors)}}}"]);
            return kafka.ByWorker(input, "--time", "at", "--config", config).ProcessorSeconds;
        }
    }

    /// <summary>The last partition holds the last third of the time, so it is hours ahead until then.</summary>
    public static IEnumerable<Result> Merged(KafkaBench kafka)
    {
        const int Partitions = 12, Records = Events / 2;
        var lines = new JsonEvents(keys: 1000).Backlog(Records)
            .Select((line, i) => $"{{\"at\":{1_770_000_000_000 + (10L * i)},{line[1..]}");
        var single = kafka.Fill(lines);
        var dealt = kafka.Fill(lines, Partitions, i => i < Records / 3 * 2 ? i % (Partitions - 1) : Partitions - 1);
        string[] options = [.. JsonEvents.Flags, "--time", "at"];
        var drains = Tries.InTurn(
            KafkaBench.TryCount,
            () => kafka.ByWorker(dealt, [.. options, "--merge-partitions", "--grace", "1s"]),
            () => kafka.ByWorker(single, options));
        var times = Array.ConvertAll(drains, side => new Tries(side.Select(drain => drain.Seconds / Records)));
        yield return new Result(
            $"`--merge-partitions`, {Partitions} partitions, 8 x 1,000, 1,000 keys, one core",
            $"{Result.Rate(times[0].Median)}, {Result.Megabytes(drains[0].Max(drain => drain.Bytes))}",
            $"one partition {Result.Rate(times[1].Median)}, {Result.Megabytes(drains[1].Max(drain => drain.Bytes))}",
            (times[1] / times[0]).Spread("0%"));
    }
}
