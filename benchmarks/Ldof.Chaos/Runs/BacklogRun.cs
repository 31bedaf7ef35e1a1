using System.Text;
using Confluent.Kafka;
using Ldof.Testing.Kafka.Clusters;
using Ldof.Testing.Kafka.Processes;
using Ldof.Testing.Kafka.Trials;

namespace Ldof.Chaos.Runs;

/// <summary>A worker's memory on a long backlog: first with no alert topic to send to, then catching up.</summary>
internal static class BacklogRun
{
    private const int Records = 10_000_000;
    private const int BlockedSeconds = 40;

    public static async Task<Outcome> RunAsync(ApacheCluster cluster)
    {
        var topics = Topics.Unique(partitions: 2);
        await cluster.CreateTopicAsync(topics.Input, topics.Partitions);
        await cluster.CreateTopicAsync(topics.State, topics.Partitions, compacted: true);
        Fill(cluster, topics);
        using var group = new GroupWatch(cluster, topics.Group, topics.Input, topics.Partitions);
        using var worker = new Child(
            "dotnet",
            [Child.LdofAssembly, "run", .. cluster.Flags, .. topics.Flags, "--features", "a,b", "--key", "key",
                "--http", "off", "-X", "max.poll.interval.ms=8000"]);
        await worker.LoggedAsync("Reading");
        var blocked = await SampleAsync(worker, Task.Delay(TimeSpan.FromSeconds(BlockedSeconds)));
        var committedBlocked = group.Committed.Sum();
        await cluster.CreateTopicAsync(topics.Alerts, 1);
        var flowing = await SampleAsync(worker, group.CaughtUpAsync(() => worker.Log, seconds: 200));
        var joins = worker.Log.Split('\n').Count(line => line.Contains("Joined group"));
        var findings = $"""
            {Records:N0} records. Peak resident memory in each quarter of the time:
              no alert topic for {BlockedSeconds} s: {Quarters(blocked)} MB, with {committedBlocked} records committed
              catching up: {Quarters(flowing)} MB
              joined the group {joins} time(s), with max.poll.interval.ms=8000
            """;
        return new(joins == 1 && !worker.HasExited, findings, worker.Log);
    }

    private static string Quarters(List<long> samples) =>
        string.Join(", ", samples.Chunk((samples.Count + 3) / 4).Select(quarter => quarter.Max() / 1_000_000));

    private static async Task<List<long>> SampleAsync(Child worker, Task until)
    {
        var samples = new List<long>();
        do
        {
            samples.Add(worker.HasExited ? throw new InvalidOperationException(worker.Log) : worker.ResidentBytes);
        }
        while (await Task.WhenAny(until, Task.Delay(250)) != until);
        await until;
        return samples;
    }

    private static void Fill(Cluster cluster, Topics topics)
    {
        var random = new Random(1);
        using var producer = cluster.Clients.Producer();
        for (var i = 0; i < Records; i++)
        {
            var (a, b) = (random.Next(1000) + random.Next(1000), random.Next(i % 4999 == 0 ? 100_000 : 1000));
            var json = $$"""{"key":{{i % 100}},"a":{{a}},"b":{{b}}}""";
            producer.Produce(new TopicPartition(topics.Input, i % topics.Partitions), new()
            {
                Value = Encoding.UTF8.GetBytes(json),
            });
            if (i % 50_000 == 0 || i == Records - 1)
            {
                producer.Flush();
            }
        }
    }
}
