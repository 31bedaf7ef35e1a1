using System.Runtime.InteropServices;
using Confluent.Kafka;
using Ldof.Core;
using Ldof.Kafka.Clients;

namespace Ldof.Kafka.Embedded;

/// <summary>
/// A cluster inside this process that speaks Kafka's protocol on loopback, to any client. It keeps the last 5 MiB of
/// each partition, in memory, and never compacts: it is for tries and tests.
/// </summary>
internal sealed class EmbeddedBroker : IDisposable
{
    private readonly nint _client;

    public EmbeddedBroker(int brokers = 1)
    {
        if (Librdkafka.Load() == 0)
        {
            throw new LdofException(
                $"librdkafka has no build for {RuntimeInformation.RuntimeIdentifier}, so there is no "
                + "embedded broker. 'ldof replay' and 'ldof score' work without one.");
        }

        Span<byte> error = stackalloc byte[512];
        var config = MockCluster.NewConfig();

        // The client only owns the cluster, and would complain on stderr that it has no broker to talk to.
        _ = MockCluster.SetConfig(config, "log_level", "0", error, (nuint)error.Length);
        _client = MockCluster.NewClient(type: 0, config, error, (nuint)error.Length);
        Cluster = _client == 0 ? 0 : MockCluster.New(_client, brokers);
        if (Cluster == 0)
        {
            throw new LdofException(
                "The embedded broker could not start. Check that this process may listen on 127.0.0.1.");
        }

        // With a controller, the admin calls that it lacks fail at once, and not after a time-out.
        MockCluster.SetController(Cluster, 1);
        MockCluster.SetInitialRebalanceDelay(Cluster, 0);
        BootstrapServers = Marshal.PtrToStringUTF8(MockCluster.Bootstraps(Cluster))!;
    }

    public string BootstrapServers { get; }

    /// <summary>For librdkafka's other <c>rd_kafka_mock_*</c> functions.</summary>
    public nint Cluster { get; }

    /// <summary>A topic that is not created appears on first use, with four partitions.</summary>
    public void CreateTopic(string name, int partitions)
    {
        var code = (ErrorCode)MockCluster.CreateTopic(Cluster, name, partitions, replicas: 1);
        if (code != ErrorCode.NoError)
        {
            throw new KafkaException(code);
        }
    }

    public void Dispose()
    {
        // In the other order the process aborts.
        MockCluster.Destroy(Cluster);
        MockCluster.DestroyClient(_client);
    }
}
