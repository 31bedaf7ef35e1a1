using System.Diagnostics;
using System.Text;
using Confluent.Kafka;
using Ldof.Chaos.Clusters;
using Ldof.Chaos.Support;
using Ldof.Chaos.Trials;
using Ldof.Pipeline;

namespace Ldof.Speed.Kafka;

/// <summary>
/// `ldof run` on one core, with Apache Kafka on the other. The embedded broker cannot hold a backlog.
/// </summary>
internal sealed class KafkaRows(Bench bench, ApacheCluster cluster)
{
    private const int Events = 3_000_000;
    private const int LatencySeconds = 30;

    /// <summary>Until then the JIT is still at work.</summary>
    private const int SettlingSeconds = 10;

    public static IEnumerable<Result> Measure(Bench bench) => OnCluster(bench, rows => rows.MeasureAsync());

    public static IEnumerable<Result> Merged(Bench bench) => OnCluster(bench, rows => rows.MergedAsync());

    private static List<Result> OnCluster(Bench bench, Func<KafkaRows, Task<List<Result>>> measure)
    {
        using var cluster = new ApacheCluster(Run.Of(1, ["benchmarks/kafka-libs.sh"]).Output.Trim(), core: 1);
        cluster.StartAsync().Wait();
        return measure(new KafkaRows(bench, cluster)).Result;
    }

    /// <summary>The last partition holds the last third of the time, so it is hours ahead until then.</summary>
    private async Task<List<Result>> MergedAsync()
    {
        const int Partitions = 12;
        var events = new JsonEvents(keys: 1000);
        var lines = Enumerable.Range(0, Events).Select(i => events[i]).Append(JsonEvents.Last)
            .Select((line, i) => $"{{\"at\":{1_770_000_000_000 + (10L * i)},{line[1..]}");
        var single = await NewTopicsAsync();
        var dealt = await NewTopicsAsync(Partitions);
        Fill(single, lines);
        Fill(dealt, lines, i => i < Events / 3 * 2 ? i % (Partitions - 1) : Partitions - 1);
        var plain = await DrainAsync(single, StartWorker(single, "--time", "at"));
        var merged = await DrainAsync(dealt, StartWorker(dealt, "--time", "at", "--merge-partitions", "--grace", "1s"));
        return
        [
            new Result(
                $"`--merge-partitions`, {Partitions} partitions, 8 x 1,000, 1,000 keys, one core",
                $"{Result.Rate(merged.Seconds / Events)}, {Result.Megabytes(merged.Bytes)}",
                $"one partition {Result.Rate(plain.Seconds / Events)}, {Result.Megabytes(plain.Bytes)}",
                $"{100 * plain.Seconds / merged.Seconds:F0}%"),
        ];
    }

    private async Task<List<Result>> MeasureAsync()
    {
        var results = new List<Result>();
        var fullSpeed = 0.0;
        foreach (var keys in new[] { 1000, 1 })
        {
            var (events, topics) = (new JsonEvents(keys), await NewTopicsAsync());
            var lines = Enumerable.Range(0, Events).Select(i => events[i]).Append(JsonEvents.Last);
            Fill(topics, lines);
            var file = bench.Write("events.jsonl", lines);
            var replay = bench.Ldof(1, ["replay", file, .. JsonEvents.Flags]).Seconds / Events;
            var worker = (await DrainAsync(topics, StartWorker(topics))).Seconds / Events;
            var other = await NewTopicsAsync();
            var bare = (await DrainAsync(other, BareLoop.Start(cluster, topics, other))).Seconds / Events;
            results.Add(new Result(
                $"Kafka to alert topic, 8 x 1,000, {keys:N0} {(keys == 1 ? "key" : "keys")}, one core",
                Result.Rate(worker),
                $"`replay` {Result.Rate(replay)}; a bare consume loop {Result.Rate(bare)}",
                $"{100 * replay / worker:F0}%"));
            fullSpeed = 1 / worker;
        }

        var ours = await LatencyAsync(topics => StartWorker(topics), fullSpeed / 2);
        var relay = await LatencyAsync(topics => BareLoop.Start(cluster, topics, topics), fullSpeed / 2);
        results.Add(new Result(
            $"Produce to alert, p99, at {Result.Rate(2 / fullSpeed)}", $"{ours:F0} ms", $"a bare relay {relay:F0} ms",
            $"{ours - relay:+0;-0} ms"));
        return results;
    }

    private Child StartWorker(Topics topics, params string[] more) =>
        Child.OnCore(
            0,
            [bench.LdofPath, "run", .. cluster.Flags, .. topics.Flags, .. JsonEvents.Flags, "--http", "127.0.0.1:0",
                .. more]);

    private async Task<Topics> NewTopicsAsync(int partitions = 1)
    {
        var topics = Topics.Unique(partitions);
        await Task.WhenAll(
            cluster.CreateTopicAsync(topics.Input, partitions),
            cluster.CreateTopicAsync(topics.Alerts, 1),
            cluster.CreateTopicAsync(topics.State, 1));
        return topics;
    }

    private void Fill(Topics topics, IEnumerable<string> lines, Func<int, int>? partitionOf = null)
    {
        using var producer = cluster.Clients.Producer();
        foreach (var chunk in lines.Index().Chunk(50_000))
        {
            foreach (var (i, line) in chunk)
            {
                var target = new TopicPartition(topics.Input, partitionOf?.Invoke(i) ?? 0);
                producer.Produce(target, new() { Value = Encoding.UTF8.GetBytes(line) });
            }

            producer.Flush();
        }
    }

    /// <summary>
    /// The seconds from a reader's start on the backlog until the last event shows on its output topic, and
    /// the memory that it holds then.
    /// </summary>
    private async Task<(double Seconds, long Bytes)> DrainAsync(Topics topics, Child reader)
    {
        using (reader)
        {
            await reader.LoggedAsync("Reading");
            var clock = Stopwatch.StartNew();
            var spike = Encoding.UTF8.GetBytes($":{JsonEvents.Spike}");
            _ = Output(topics).First(value => value.AsSpan().IndexOf(spike) >= 0);
            return (clock.Elapsed.TotalSeconds, reader.ResidentBytes);
        }
    }

    private async Task<double> LatencyAsync(Func<Topics, Child> start, double rate)
    {
        var topics = await NewTopicsAsync();
        using var reader = start(topics);
        await reader.LoggedAsync("Reading");
        var startedAt = Stopwatch.GetTimestamp();
        var feeding = OwnThread.Run(() => Feed(topics, rate, startedAt));
        var delays = Output(topics)
            .Select(value => JsonEvents.StampIn(value))
            .Select(sent => (At: Stopwatch.GetElapsedTime(startedAt, sent).TotalSeconds,
                Stopwatch.GetElapsedTime(sent).TotalMilliseconds))
            .TakeWhile(delay => delay.At < LatencySeconds)
            .Where(delay => delay.At > SettlingSeconds)
            .Select(delay => delay.TotalMilliseconds)
            .Order()
            .ToList();
        await feeding;
        return delays[delays.Count * 99 / 100];
    }

    private void Feed(Topics topics, double rate, long startedAt)
    {
        using var producer = cluster.Clients.Producer();
        var (events, sent) = (new JsonEvents(keys: 1), 0L);
        while (sent < rate * (LatencySeconds + 1))
        {
            while (sent < rate * Stopwatch.GetElapsedTime(startedAt).TotalSeconds)
            {
                try
                {
                    producer.Produce(topics.Input, new() { Value = events.Stamped(sent, Stopwatch.GetTimestamp()) });
                    sent++;
                }
                catch (KafkaException)
                {
                    // The queue is full while the broker warms up.
                    break;
                }
            }

            Thread.Sleep(1);
        }

        producer.Flush();
    }

    private IEnumerable<byte[]> Output(Topics topics)
    {
        using var consumer = cluster.Clients.Consumer("reader");
        consumer.Assign(new TopicPartitionOffset(topics.Alerts, 0, Offset.Beginning));
        while (true)
        {
            if ((consumer.Consume(TimeSpan.FromMinutes(2))
                ?? throw new TimeoutException("No output came.")).Message is { } message)
            {
                yield return message.Value!;
            }
        }
    }
}
