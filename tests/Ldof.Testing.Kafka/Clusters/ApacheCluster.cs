using System.Net;
using System.Net.Sockets;
using Ldof.Testing.Kafka.Processes;

namespace Ldof.Testing.Kafka.Clusters;

/// <summary>
/// Apache Kafka 0.9 with its ZooKeeper, on loopback. Old, but with a log on disk and real compaction.
/// </summary>
/// <param name="libs">The folder of its jars.</param>
/// <param name="core">The one core that it may use, for a benchmark.</param>
/// <param name="createsTopics">On their first use, with one partition.</param>
internal sealed class ApacheCluster(string libs, int? core = null, bool createsTopics = false) : Cluster
{
    private readonly string _folder = Directory.CreateTempSubdirectory("ldof-kafka").FullName;
    private readonly int _zooKeeperPort = FreePort();
    private readonly int _port = FreePort();
    private Child? _zooKeeper;
    private Child? _kafka;

    public override string BootstrapServers => $"127.0.0.1:{_port}";

    public override IReadOnlyDictionary<string, string> Properties { get; } = new Dictionary<string, string>
    {
        ["api.version.request"] = "false",
        ["broker.version.fallback"] = "0.9.0.1",
        ["enable.idempotence"] = "false",
        ["session.timeout.ms"] = "4000",
    };

    public async Task StartAsync()
    {
        _zooKeeper = Java("org.apache.zookeeper.server.ZooKeeperServerMain", Config(
            "zookeeper", $"dataDir={Data("zookeeper")}", $"clientPort={_zooKeeperPort}", "clientPortAddress=127.0.0.1",
            "tickTime=500"));
        await ListeningAsync(_zooKeeperPort, _zooKeeper);
        await StartBrokerAsync();
    }

    /// <summary>Kills the broker with no warning, and starts it again on its log.</summary>
    public async Task RestartBrokerAsync()
    {
        _kafka!.Dispose();

        // It cannot register again until ZooKeeper has given the dead one up.
        await Task.Delay(TimeSpan.FromSeconds(7));
        await StartBrokerAsync();
    }

    /// <summary>A compacted topic is cleaned within seconds, tombstones and all.</summary>
    public override Task CreateTopicAsync(string name, int partitions, bool compacted = false)
    {
        string[] configs = compacted ? ["cleanup.policy=compact", "segment.ms=2000", "min.cleanable.dirty.ratio=0.01",
            "delete.retention.ms=5000"] : [];
        return TopicCommandAsync(
            name, partitions,
            ["--create", "--replication-factor", "1", .. configs.SelectMany(config => new[] { "--config", config })]);
    }

    public Task AddPartitionsAsync(string name, int total) => TopicCommandAsync(name, total, ["--alter"]);

    public override void Dispose()
    {
        _kafka?.Dispose();
        _zooKeeper?.Dispose();
        Directory.Delete(_folder, recursive: true);
    }

    private static int FreePort()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        return ((IPEndPoint)listener.LocalEndpoint).Port;
    }

    private static Task ListeningAsync(int port, Child server) => Wait.UntilAsync(
        () => System.Net.NetworkInformation.IPGlobalProperties.GetIPGlobalProperties()
            .GetActiveTcpListeners()
            .Any(end => end.Port == port),
        () => $"a server to start:\n{server.Log}");

    private async Task StartBrokerAsync()
    {
        _kafka = Java("kafka.Kafka", Config(
            "kafka", "broker.id=0", $"listeners=PLAINTEXT://127.0.0.1:{_port}", $"log.dirs={Data("kafka")}",
            $"zookeeper.connect=127.0.0.1:{_zooKeeperPort}", "zookeeper.session.timeout.ms=6000",
            $"auto.create.topics.enable={createsTopics}",
            "offsets.topic.replication.factor=1", "offsets.topic.num.partitions=1", "group.min.session.timeout.ms=1000",
            "log.cleaner.enable=true", "log.cleaner.backoff.ms=500", "log.cleaner.dedupe.buffer.size=16000000"));
        await ListeningAsync(_port, _kafka);
        using var admin = Clients.Admin();
        await Wait.UntilAsync(IsUp, () => $"the broker to register:\n{_kafka.Log}");

        bool IsUp()
        {
            try
            {
                return admin.GetMetadata(TimeSpan.FromSeconds(2)).Brokers.Count > 0;
            }
            catch (Confluent.Kafka.KafkaException)
            {
                return false;
            }
        }
    }

    private async Task TopicCommandAsync(string name, int partitions, string[] action)
    {
        using var command = Java(
            ["kafka.admin.TopicCommand", "--zookeeper", $"127.0.0.1:{_zooKeeperPort}", "--topic", name, "--partitions",
                $"{partitions}", .. action]);
        if (await command.ExitAsync() != 0)
        {
            throw new InvalidOperationException($"Could not set up topic {name}: {string.Join('\n', command.Output)}");
        }
    }

    private Child Java(params string[] arguments)
    {
        string[] all = ["-Xmx512m", "-XX:+UseSerialGC", "-cp", Path.Combine(libs, "*"), .. arguments];
        return core is { } only ? Child.OnCore(only, ["java", .. all]) : new Child("java", all);
    }

    private string Data(string name) => Path.Combine(_folder, name);

    private string Config(string name, params string[] lines)
    {
        var path = Data($"{name}.properties");
        File.WriteAllLines(path, lines);
        return path;
    }
}
