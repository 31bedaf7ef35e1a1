using System.Diagnostics;
using Confluent.Kafka;
using Ldof.Pipeline;
using Ldof.Testing.Kafka.Processes;
using Ldof.Testing.Kafka.Trials;

namespace Ldof.Speed.Kafka;

/// <summary>The time from sending an event until its alert is read, at half of the rate that a worker can do.</summary>
internal static class LatencyRows
{
    private const int MeasuredSeconds = 12;

    /// <summary>Until then the JIT is still at work.</summary>
    private const int SettlingSeconds = 6;

    private static readonly byte[][] Load = new JsonEvents(keys: 1).Encoded();

    public static IEnumerable<Result> Measure(KafkaBench kafka)
    {
        const int Events = 3_000_000;
        var backlog = kafka.Fill(new JsonEvents(keys: 1).Backlog(Events));
        var rate = Events / kafka.ByWorker(backlog, JsonEvents.Flags).Seconds / 2;
        var tries = Tries.Of(
            KafkaBench.TryCount,
            () => Slowest(kafka, rate, topics => kafka.StartWorker(topics, JsonEvents.Flags)),
            () => Slowest(kafka, rate, topics => kafka.StartBareLoop(topics.Input, topics.Alerts)));
        yield return new Result(
            $"Produce to alert, p99, at {Result.Rate(1 / rate)}",
            $"{tries[0].Median:F0} ms",
            $"a bare relay {tries[1].Median:F0} ms",
            (tries[0] - tries[1]).Spread("+0 ms;-0 ms"));
    }

    /// <summary>The 99th percentile, in milliseconds.</summary>
    private static double Slowest(KafkaBench kafka, double rate, Func<Topics, Child> start)
    {
        var topics = kafka.NewGroup(kafka.Fill([]));
        using var reader = start(topics);
        using var measured = new CancellationTokenSource();
        var startedAt = Stopwatch.GetTimestamp();
        var feeding = OwnThread.Run(() => Feed(kafka, topics.Input, rate, startedAt, measured.Token));
        var delays = kafka.Follow(topics.Alerts)
            .Where(value => !KafkaBench.IsMark(value))
            .Select(value => JsonEvents.StampIn(value))
            .Select(sent => (At: Stopwatch.GetElapsedTime(startedAt, sent), Delay: Stopwatch.GetElapsedTime(sent)))
            .SkipWhile(alert => alert.At.TotalSeconds < SettlingSeconds)
            .TakeWhile(alert => alert.At.TotalSeconds < SettlingSeconds + MeasuredSeconds)
            .Select(alert => alert.Delay.TotalMilliseconds)
            .Order()
            .ToList();
        measured.Cancel();
        feeding.Wait();
        return delays[delays.Count * 99 / 100];
    }

    private static void Feed(KafkaBench kafka, string topic, double rate, long startedAt, CancellationToken stop)
    {
        using var producer = kafka.Cluster.Clients.Producer();
        var target = new TopicPartition(topic, 0);
        for (var sent = 0L; !stop.IsCancellationRequested; Thread.Sleep(1))
        {
            try
            {
                for (var due = rate * Stopwatch.GetElapsedTime(startedAt).TotalSeconds; sent < due; sent++)
                {
                    var value = JsonEvents.Stamped(Load[sent % Load.Length], Stopwatch.GetTimestamp());
                    producer.Produce(target, new() { Value = value });
                }
            }
            catch (KafkaException)
            {
                // The queue is full while the broker warms up.
            }
        }
    }
}
