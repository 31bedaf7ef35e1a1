using Confluent.Kafka;
using Ldof.Formats.Events;
using Ldof.Formats.Registry;
using Ldof.Kafka.Clients;
using Ldof.Kafka.Consuming;
using Ldof.Kafka.Embedded;
using Ldof.Testing.Kafka.Processes;
using Serilog.Core;

namespace Ldof.Kafka.Tests.Consuming;

public sealed class RecordPollerTests : IDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(3);

    private readonly EmbeddedBroker _broker = new(brokers: 1);
    private readonly KafkaClients _clients;

    public RecordPollerTests() => _clients = new(
        new ClientProperties(_broker.BootstrapServers, new Dictionary<string, string>()), Logger.None);

    public void Dispose() => _broker.Dispose();

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task Records_come_as_they_were_sent_and_then_each_end(bool readsHeaders)
    {
        Headers headers = new() { { HeaderFrame.HeaderName, [9] }, { "other", [5] }, { HeaderFrame.HeaderName, [7] } };
        Message<byte[]?, byte[]?>[] sent =
        [
            new() { Key = [1, 2], Value = [0, 3, 0] },
            new() { Key = null, Value = [] },
            new() { Key = [], Value = null },
            new() { Value = [4], Headers = headers },
        ];
        TopicPartition[] inputs = [new("pumps", 2), new("pumps-north", 1)];
        using var publisher = new Publisher(_clients);
        foreach (var (i, message) in sent.Index())
        {
            message.Timestamp = new Timestamp(1000 + i, TimestampType.CreateTime);
            await Task.WhenAll(inputs.Select(input => publisher.SendAsync(input, message, default)));
        }

        var properties = new ClientProperties(_broker.BootstrapServers, new Dictionary<string, string>())
        {
            ReadsHeaders = readsHeaders,
        };
        using var consumer = new KafkaClients(properties, Logger.None).Consumer("group");
        consumer.Assign(inputs.Select(input => new TopicPartitionOffset(input, Offset.Beginning)));
        var poller = new RecordPoller(consumer);
        List<Fetched> all = [];
        while (all.Count(fetched => fetched.IsEnd) < inputs.Length)
        {
            Assert.True(poller.TryPoll(Patience, out var fetched));
            all.Add(fetched);
        }

        Assert.False(poller.TryPoll(TimeSpan.Zero, out _));
        Assert.All(inputs, input =>
        {
            var own = all.FindAll(fetched => fetched.Input == input);
            var records = own[..^1].ConvertAll(fetched => fetched.Record);
            var last = readsHeaders ? HeaderFrame.Wrap(new RawRecord(3, sent[3].Value!), [7]).Value : sent[3].Value!;
            Assert.Equal([0, 1, 2, 3, 4], own.Select(fetched => fetched.Offset));
            Assert.True(own[^1].IsEnd);
            Assert.Equal(sent.Select(message => message.Key), records.Select(record => record.Key));
            Assert.Equal(
                [[0, 3, 0], [], null, [.. last]],
                records.Select(record => record.IsTombstone ? null : record.Value.ToArray()));
            Assert.Equal([1000, 1001, 1002, 1003], records.Select(record => record.Timestamp));
        });
    }

    [Fact]
    public async Task What_a_rebalance_handler_throws_comes_out_of_the_poll()
    {
        _broker.CreateTopic("pumps", 1);

        // Under the cooperative protocol such a consumer could not be disposed of.
        var properties = _clients.Properties.Consumer("group");
        properties["partition.assignment.strategy"] = "range";
        using var consumer = _clients.Consumer(properties, builder => builder.SetPartitionsAssignedHandler(Fail));
        consumer.Subscribe("pumps");

        var poller = new RecordPoller(consumer);
        await Assert.ThrowsAsync<InvalidOperationException>(
            () => Wait.UntilAsync(() => poller.TryPoll(TimeSpan.Zero, out _), () => "a rebalance"));

        static void Fail(IConsumer<byte[]?, byte[]?> consumer, List<TopicPartition> inputs) =>
            throw new InvalidOperationException();
    }
}
