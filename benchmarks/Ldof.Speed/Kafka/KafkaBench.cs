using System.Diagnostics;
using System.Text;
using Confluent.Kafka;
using Ldof.Testing.Kafka.Clusters;
using Ldof.Testing.Kafka.Processes;
using Ldof.Testing.Kafka.Trials;

namespace Ldof.Speed.Kafka;

/// <summary>One reading of a backlog.</summary>
/// <param name="Seconds">From when the first record has come out until the last has.</param>
/// <param name="ProcessorSeconds">Of the whole process until then.</param>
/// <param name="Bytes">The memory that it holds then.</param>
internal sealed record Drain(double Seconds, double ProcessorSeconds, long Bytes);

/// <summary>
/// Apache Kafka and this process on one core, and a reader on the other. The embedded broker cannot hold a backlog.
/// </summary>
internal sealed class KafkaBench(Bench bench, ApacheCluster cluster)
{
    public const int TryCount = 5;

    /// <summary>A backlog's first and last record. Each is a dead letter once all before it is scored.</summary>
    private const string StartMark = "the start", EndMark = "the end";

    public Bench Files => bench;

    public Cluster Cluster => cluster;

    public static Func<Bench, IEnumerable<Result>> Of(Func<KafkaBench, IEnumerable<Result>> rows) => bench =>
    {
        using var cluster = new ApacheCluster(
            Run.Of(1, ["benchmarks/kafka-libs.sh"]).Output.Trim(), core: 1, createsTopics: true);
        cluster.StartAsync().Wait();
        MoveToCores("1");
        List<Result> results = [.. rows(new KafkaBench(bench, cluster))];
        MoveToCores($"0-{Environment.ProcessorCount - 1}");
        return results;
    };

    public static bool IsMark(byte[] value) => value is [not (byte)'{', ..];

    /// <summary>A new topic that holds these records, between two marks.</summary>
    public string Fill(IEnumerable<string> lines, int partitions = 1, Func<int, int>? partitionOf = null) =>
        Fill(lines.Select(Encoding.UTF8.GetBytes), atOnce: 50_000, partitions, partitionOf);

    /// <param name="atOnce">So many must fit the producer's queue.</param>
    public string Fill(IEnumerable<byte[]> records, int atOnce, int partitions = 1, Func<int, int>? partitionOf = null)
    {
        var topic = Topics.Unique(partitions).Input;
        cluster.CreateTopicAsync(topic, partitions).Wait();
        using var producer = cluster.Clients.Producer();
        var marked = records.Prepend(Encoding.UTF8.GetBytes(StartMark)).Append(Encoding.UTF8.GetBytes(EndMark));
        foreach (var chunk in marked.Index().Chunk(atOnce))
        {
            foreach (var (i, record) in chunk)
            {
                var target = new TopicPartition(topic, partitionOf?.Invoke(i) ?? 0);
                producer.Produce(target, new() { Value = record });
            }

            producer.Flush();
        }

        return topic;
    }

    /// <summary>A new group on the input, with topics of its own for all that it writes.</summary>
    public Topics NewGroup(string input)
    {
        var topics = Topics.Unique(partitions: 1) with { Input = input };
        foreach (var topic in new[] { topics.Alerts, topics.DeadLetters, topics.State })
        {
            cluster.SendAsync(topic, 0, [new Message<byte[]?, byte[]?> { Key = [], Value = null }]).Wait();
        }

        return topics;
    }

    /// <summary>Returns once it reads.</summary>
    public Child StartWorker(Topics topics, IEnumerable<string> options) => Started(Child.OnCore(
        0, [bench.LdofPath, "run", .. cluster.Flags, .. topics.Flags, "--http", "127.0.0.1:0", .. options]));

    /// <summary>Returns once it reads.</summary>
    public Child StartBareLoop(string input, string output) => Started(BareLoop.Start(cluster, input, output));

    public Drain ByWorker(string input, params IEnumerable<string> options)
    {
        var topics = NewGroup(input);
        var marks = MarksOf(topics);
        using var worker = StartWorker(topics, options);
        return Until(marks, worker);
    }

    public Drain ByBareLoop(string input)
    {
        var topics = NewGroup(input);
        var marks = MarksOf(topics);
        using var loop = StartBareLoop(input, topics.DeadLetters);
        return Until(marks, loop);
    }

    /// <summary>When each mark comes out. Returns once it follows the dead letters, so none is seen late.</summary>
    public Task<long[]> MarksOf(Topics topics)
    {
        var following = new TaskCompletionSource();
        var marks = Task.Run(() => Follow(topics.DeadLetters, following)
            .Where(IsMark)

            // Every detector rejects it.
            .DistinctBy(Encoding.UTF8.GetString)
            .Select(_ => Stopwatch.GetTimestamp())
            .Take(2)
            .ToArray());
        Task.WaitAny(following.Task, marks);
        return marks;
    }

    /// <summary>The values on a topic, as they come.</summary>
    public IEnumerable<byte[]> Follow(string topic, TaskCompletionSource? following = null)
    {
        using var consumer = cluster.Clients.Consumer("reader");
        consumer.Assign(new TopicPartitionOffset(topic, 0, Offset.Beginning));
        while (true)
        {
            var result = consumer.Consume(TimeSpan.FromMinutes(5)) ?? throw new TimeoutException("No output came.");
            following?.TrySetResult();
            if (result.Message?.Value is { } value)
            {
                yield return value;
            }
        }
    }

    private static Drain Until(Task<long[]> marks, Child reader) => new(
        Stopwatch.GetElapsedTime(marks.Result[0], marks.Result[1]).TotalSeconds,
        reader.ProcessorTime.TotalSeconds,
        reader.ResidentBytes);

    private static void MoveToCores(string list) =>
        Run.Of(1, ["taskset", "--all-tasks", "--cpu-list", "--pid", list, $"{Environment.ProcessId}"]);

    private static Child Started(Child reader)
    {
        reader.LoggedAsync("Reading").Wait();
        return reader;
    }
}
