using System.Text.Json.Nodes;
using Ldof.Host.Tests.Support;
using Ldof.Testing.Kafka.Processes;

namespace Ldof.Host.Tests.Workers;

public sealed class IdlePartitionTests : WorkerTest
{
    [Theory]
    [InlineData("--silence 2s")]
    [InlineData("--silence 2s --merge-partitions")]
    public async Task It_alerts_once_by_the_wall_clock_and_the_next_owner_resolves_it(string flags)
    {
        await SendAsync(from: 0, count: 100);
        await using (var first = StartWorker(flags.Split(' ')))
        {
            await SentAsync(1, first);
        }

        await using var second = StartWorker(flags.Split(' '));
        await second.LoggedAsync("Reading");
        await SendAsync(from: 100, count: 1);
        var sent = await SentAsync(3, second);

        var (opened, again) = ($"{Topics.Input}/0/100#idle", $"{Topics.Input}/0/101#idle");
        Assert.Equal(
            [("firing", opened), ("resolved", opened), ("firing", again)],
            sent.Select(message => ((string)message["status"]!, (string)message["incident"]!)));
    }

    private Task SendAsync(int from, int count) => Cluster.SendAsync(Topics.Input, 0, Enumerable.Range(from, count)
        .Select(i => $$"""{"key":"a","at":{{1_770_000_000 + i}},"a":1,"b":1,"c":1}"""));

    private async Task<List<JsonNode>> SentAsync(int count, Command worker)
    {
        await Wait.UntilAsync(() => Cluster.ReadAll(Topics.Alerts).Count >= count, () => worker.Error);
        return Cluster.ReadAll(Topics.Alerts).ConvertAll(record => JsonNode.Parse(record.Message.Value)!);
    }
}
