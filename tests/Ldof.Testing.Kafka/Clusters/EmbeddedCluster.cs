using System.Runtime.InteropServices;
using Confluent.Kafka;
using Ldof.Kafka.Clients;
using Ldof.Kafka.Embedded;
using Ldof.Testing.Kafka.Proxy;

namespace Ldof.Testing.Kafka.Clusters;

/// <summary>
/// The embedded broker, with the faults that librdkafka can inject into it. Brokers count from 1, and -1 is all.
/// </summary>
internal sealed partial class EmbeddedCluster : Cluster
{
    private const string Library = Librdkafka.Name;

    /// <summary>Every rebalance here takes a second less than this, so it is short.</summary>
    private const int SessionTimeout = 3000;

    private readonly EmbeddedBroker _broker;

    static EmbeddedCluster() =>
        NativeLibrary.SetDllImportResolver(
            typeof(EmbeddedCluster).Assembly, (name, _, _) => name == Library ? Librdkafka.Load() : 0);

    /// <param name="proxied">Puts <see cref="Proxy"/> between the brokers and all clients.</param>
    public EmbeddedCluster(int brokers = 1, bool proxied = false)
    {
        _broker = new EmbeddedBroker(Brokers = brokers);
        Proxy = proxied ? new KafkaProxy() : null;
        BootstrapServers = string.Join(',', _broker.BootstrapServers.Split(',').Select(Front));
        SetProtocolSessionTimeout(_broker.Cluster, SessionTimeout);
        SetProtocolHeartbeat(_broker.Cluster, SessionTimeout / 6);

        string Front(string address, int index)
        {
            if (Proxy?.Front(address) is not { } port)
            {
                return address;
            }

            Advertise(index + 1, port);
            return $"127.0.0.1:{port}";
        }
    }

    public int Brokers { get; }

    public KafkaProxy? Proxy { get; }

    /// <summary>For the workers that start from now on.</summary>
    public string GroupProtocol { get; set; } = "classic";

    public override string BootstrapServers { get; }

    public override IReadOnlyDictionary<string, string> Properties => GroupProtocol == "classic"
        ? new Dictionary<string, string> { ["session.timeout.ms"] = $"{SessionTimeout}" }
        : new Dictionary<string, string> { ["group.protocol"] = GroupProtocol };

    public override Task CreateTopicAsync(string name, int partitions, bool compacted = false)
    {
        _broker.CreateTopic(name, partitions);
        return Task.CompletedTask;
    }

    /// <summary>With the groups' offsets in it. One that is then made under its name has a new id.</summary>
    public void DeleteTopic(string name) => Check(DeleteTopic(_broker.Cluster, name));

    public void SetDown(int broker) => Check(SetDown(_broker.Cluster, broker));

    public void SetUp(int broker) => Check(SetUp(_broker.Cluster, broker));

    public void SetDelay(int broker, int milliseconds) => Check(SetDelay(_broker.Cluster, broker, milliseconds));

    public void Advertise(int broker, int port) => Advertise(_broker.Cluster, broker, "127.0.0.1", port);

    public void FailNext(Api api, ErrorCode[] errors) => PushErrors(_broker.Cluster, api, (nuint)errors.Length, errors);

    /// <summary>Offers no newer version of a call, so that the proxy needs to know only one.</summary>
    public void SetVersion(Api api, short version) => Check(SetVersions(_broker.Cluster, api, 0, version));

    /// <summary>Makes the topic's metadata carry an error, until it is set to none.</summary>
    public void FailTopic(string topic, ErrorCode error) => SetTopicError(_broker.Cluster, topic, error);

    /// <summary>As retention would.</summary>
    public void DeleteRecords(string topic, int partition, long before) =>
        Check(DeleteRecords(_broker.Cluster, topic, partition, before));

    public override void Dispose()
    {
        Proxy?.Dispose();
        _broker.Dispose();
    }

    private static void Check(ErrorCode code)
    {
        if (code != ErrorCode.NoError)
        {
            throw new KafkaException(code);
        }
    }

    [LibraryImport(Library, EntryPoint = "rd_kafka_mock_broker_set_down")]
    private static partial ErrorCode SetDown(nint cluster, int broker);

    [LibraryImport(Library, EntryPoint = "rd_kafka_mock_topic_delete", StringMarshalling = StringMarshalling.Utf8)]
    private static partial ErrorCode DeleteTopic(nint cluster, string topic);

    [LibraryImport(Library, EntryPoint = "rd_kafka_mock_set_apiversion")]
    private static partial ErrorCode SetVersions(nint cluster, Api api, short oldest, short newest);

    [LibraryImport(Library, EntryPoint = "rd_kafka_mock_set_group_consumer_session_timeout_ms")]
    private static partial void SetProtocolSessionTimeout(nint cluster, int milliseconds);

    [LibraryImport(Library, EntryPoint = "rd_kafka_mock_set_group_consumer_heartbeat_interval_ms")]
    private static partial void SetProtocolHeartbeat(nint cluster, int milliseconds);

    [LibraryImport(Library, EntryPoint = "rd_kafka_mock_broker_set_up")]
    private static partial ErrorCode SetUp(nint cluster, int broker);

    [LibraryImport(Library, EntryPoint = "rd_kafka_mock_broker_set_rtt")]
    private static partial ErrorCode SetDelay(nint cluster, int broker, int milliseconds);

    [LibraryImport(
        Library, EntryPoint = "rd_kafka_mock_broker_set_host_port", StringMarshalling = StringMarshalling.Utf8)]
    private static partial void Advertise(nint cluster, int broker, string host, int port);

    [LibraryImport(Library, EntryPoint = "rd_kafka_mock_push_request_errors_array")]
    private static partial void PushErrors(nint cluster, Api api, nuint count, ReadOnlySpan<ErrorCode> errors);

    [LibraryImport(Library, EntryPoint = "rd_kafka_mock_topic_set_error", StringMarshalling = StringMarshalling.Utf8)]
    private static partial void SetTopicError(nint cluster, string topic, ErrorCode error);

    [LibraryImport(
        Library, EntryPoint = "rd_kafka_mock_partition_delete_records", StringMarshalling = StringMarshalling.Utf8)]
    private static partial ErrorCode DeleteRecords(nint cluster, string topic, int partition, long before);
}
