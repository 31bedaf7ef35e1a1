using Confluent.Kafka;
using Ldof.Core;
using Ldof.Core.Options;
using Ldof.Kafka.Clients;
using Ldof.Kafka.State;
using Ldof.Testing.Kafka.Clusters;
using Ldof.Testing.Kafka.Proxy;
using Serilog;
using Serilog.Core;
using Serilog.Events;

namespace Ldof.Kafka.Tests.State;

public sealed class PartitionRestoreTests
{
    [Fact]
    public async Task A_commit_by_a_former_owner_during_the_claim_starts_the_restore_again()
    {
        var input = new TopicPartition("pumps", 0);
        var options = new WorkerOptions { Routes = [new([input.Topic])] };
        List<DetectorDefinition> detectors = [DetectorDefinition.ForStream(new DetectorOptions { Features = ["a"] })];
        using var cluster = new EmbeddedCluster();
        await cluster.CreateTopicAsync(options.StateTopic, partitions: 1);
        await cluster.SendAsync(input.Topic, 0, ["""{"a":1}""", """{"a":2}"""]);

        // The claim is refused once, and the warning of that comes before its second try.
        using var formerOwner = cluster.Clients.Consumer(options.Group);
        var onWarning = new OnWaiting(() => formerOwner.Commit([new TopicPartitionOffset(input, 2)]));
        using var log = new LoggerConfiguration().WriteTo.Sink(onWarning).CreateLogger();
        var clients = new KafkaClients(cluster.Clients.Properties, log);
        using var publisher = new Publisher(clients);
        using var restore = new PartitionRestore(input, options, clients, publisher, CancellationToken.None);
        cluster.FailNext(Api.Produce, [ErrorCode.TopicAuthorizationFailed]);

        Assert.Contains("former owner", Assert.Throws<KafkaException>(() => restore.Run(detectors)).Message);
        Assert.Equal(2, Takeover.FirstAlertFrom(restore.Run(detectors).Takeovers));
    }

    private sealed class OnWaiting(Action act) : ILogEventSink
    {
        public void Emit(LogEvent logEvent)
        {
            if (logEvent.MessageTemplate.Text.StartsWith("Waiting for", StringComparison.Ordinal))
            {
                act();
            }
        }
    }
}
