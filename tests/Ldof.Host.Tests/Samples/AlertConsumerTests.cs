using System.Diagnostics;
using Confluent.Kafka;
using Ldof.Core;
using Ldof.Formats.Alerts;

namespace Ldof.Host.Tests.Samples;

public class AlertConsumerTests
{
    [Fact]
    public async Task The_sample_consumer_acts_once_on_each_alert_and_passes_over_what_is_no_alert()
    {
        var builtInCluster = new Dictionary<string, string> { ["test.mock.num.brokers"] = "1", ["log_level"] = "3" };
        using var producer = new ProducerBuilder<Null, byte[]?>(builtInCluster).Build();
        using var admin = new DependentAdminClientBuilder(producer.Handle).Build();
        var broker = admin.GetMetadata(TimeSpan.FromSeconds(30)).Brokers.Single();
        byte[] AlertAt(long offset) => AlertJson.ToBytes(SpikeAt(offset));
        var resolved = AlertJson.ToBytes(new Alert
        {
            Source = new RecordSource("events", 0, 4),
            Status = AlertStatus.Resolved,
            Incident = "events/0/3",
            Summary = "f1 is back to normal",
        });
        var third = SpikeAt(3);
        byte[]?[] values =
        [
            AlertAt(1), AlertAt(2), "{}"u8.ToArray(), null, AlertAt(1), AlertAt(3),
            AlertJson.ToBytes(third with { Group = "b" }), AlertJson.ToBytes(third with { Score = 7 }), resolved,
        ];
        foreach (var value in values)
        {
            await producer.ProduceAsync(new TopicPartition("ldof-alerts", 0), new() { Value = value });
        }

        string[] arguments = [Path.Join(AppContext.BaseDirectory, "AlertConsumer.dll"), $"{broker.Host}:{broker.Port}"];
        using var consumer = Process.Start(
            new ProcessStartInfo("dotnet", arguments) { RedirectStandardOutput = true, RedirectStandardError = true })!;
        try
        {
            string[] starts = ["1 scored 9", "2 scored 9", "3 scored 9", "3 of \"b\" scored 9", "3 scored 7"];
            foreach (var start in starts)
            {
                var line = await consumer.StandardOutput.ReadLineAsync().WaitAsync(TimeSpan.FromMinutes(1));
                Assert.StartsWith($"events/0/{start}: \"f1\" is 105, expected 100.", line);
            }

            var last = await consumer.StandardOutput.ReadLineAsync().WaitAsync(TimeSpan.FromMinutes(1));
            Assert.Equal("events/0/3 resolved: \"f1 is back to normal\"", last);
        }
        finally
        {
            consumer.Kill();
        }
    }

    private static Alert SpikeAt(long offset) => new()
    {
        Source = new RecordSource("events", 0, offset),
        Score = 9,
        Features = [new AlertFeature("f1", value: 105, expected: 100.5, share: 1)],
    };
}
