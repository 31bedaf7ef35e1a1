using Ldof.Testing.Kafka.Clusters;
using Ldof.Testing.Kafka.Trials;

namespace Ldof.Chaos.Runs;

/// <summary>
/// Partitions are added to the input and the state topic, under a group that started from the latest records.
/// </summary>
internal static class GrowthRun
{
    public static async Task<Outcome> RunAsync(ApacheCluster cluster)
    {
        var topics = Topics.Unique(partitions: 3);
        string[] detection = [.. EventMaker.Flags, .. Trial.Modes[0]];
        var makers = Enumerable.Range(0, 5).Select(partition => new EventMaker(partition)).ToList();
        await topics.CreateAsync(cluster);
        using var fleet = new Fleet(
            ["run", .. cluster.Flags, .. topics.Flags, .. detection, "--http", "off", "--from", "latest",
                "--rebuild-limit", "0"]);
        fleet.Start();
        await CatchUpAsync(3);
        await FeedAsync(3);
        await CatchUpAsync(3);
        await fleet.ScaleAsync(0);

        await cluster.AddPartitionsAsync(topics.Input, 4);
        await cluster.AddPartitionsAsync(topics.State, 5);
        await FeedAsync(4);
        fleet.Start();
        await CatchUpAsync(4);

        await cluster.AddPartitionsAsync(topics.Input, 5);
        await FeedAsync(5);
        await CatchUpAsync(5);
        var verdict = await Verdict.OfAsync(cluster, topics, detection);
        return new(verdict.IsExact, $"{verdict}", fleet.Logs);

        Task FeedAsync(int partitions) =>
            Task.WhenAll(makers.Take(partitions).Select((maker, partition) =>
                cluster.SendAsync(topics.Input, partition, maker.Take(1000))));

        async Task CatchUpAsync(int partitions)
        {
            using var group = new GroupWatch(cluster, topics.Group, topics.Input, partitions);
            await group.CaughtUpAsync(() => fleet.Logs);
        }
    }
}
