using System.Collections.Concurrent;
using System.Diagnostics;
using Confluent.Kafka;
using Ldof.Core;
using Ldof.Pipeline.Watching;
using Serilog;
using Serilog.Events;

namespace Ldof.Kafka.Clients;

/// <summary>Builds every Kafka client, so that all log through Serilog, and none shows a secret.</summary>
internal sealed class KafkaClients(ClientProperties properties, ILogger log)
{
    private readonly ConcurrentDictionary<string, bool> _remarks = [];
    private volatile Error? _lastError;
    private long _protocolMissedAt;

    static KafkaClients() => Librdkafka.Load();

    public ClientProperties Properties => properties;

    public Outages Outages { get; } = new(log);

    /// <summary>Why the last attempt to reach a broker failed, which the time-out of a request does not say.</summary>
    public Error? LastError => _lastError;

    /// <summary>Whether a consumer has lately found no broker with the newer group protocol.</summary>
    public bool LacksGroupProtocol => Volatile.Read(ref _protocolMissedAt) is > 0 and var missedAt
        && Stopwatch.GetElapsedTime(missedAt) < TimeSpan.FromMinutes(1);

    public IConsumer<byte[]?, byte[]?> Consumer(
        string group, Action<ConsumerBuilder<byte[]?, byte[]?>>? configure = null) =>
        Consumer(properties.Consumer(group), configure);

    /// <summary>
    /// For the state topic, and for where partitions end. Any other consumer is told the last stable offset instead,
    /// which an open transaction holds back.
    /// </summary>
    public IConsumer<byte[]?, byte[]?> UncommittedConsumer(string group) => Consumer(
        new Dictionary<string, string>(properties.Consumer(group))
        {
            ["isolation.level"] = "read_uncommitted",
            [ClientProperties.AutoCreate] = "false",
        },
        configure: null);

    /// <param name="onFatal">
    /// The only reliable word of it: the errors of later sends do not say that they are fatal.
    /// </param>
    public IProducer<byte[]?, byte[]?> Producer(Action<Error>? onFatal = null, bool createsTopics = true) => Build(
        new ProducerBuilder<byte[]?, byte[]?>(properties.Producer(createsTopics))
            .SetLogHandler((_, message) => Log(message))
            .SetErrorHandler((_, error) =>
            {
                Note(error);
                if (error.IsFatal)
                {
                    onFatal?.Invoke(new Error(error.Code, properties.Scrub(error.Reason)));
                }
            })
            .Build);

    public IAdminClient Admin() => Build(
        new AdminClientBuilder(properties.Admin())
            .SetLogHandler((_, message) => Log(message))
            .SetErrorHandler((_, error) => Note(error))
            .Build);

    public IConsumer<byte[]?, byte[]?> Consumer(
        Dictionary<string, string> config, Action<ConsumerBuilder<byte[]?, byte[]?>>? configure)
    {
        var builder = new ConsumerBuilder<byte[]?, byte[]?>(config)
            .SetLogHandler((_, message) => Log(message))
            .SetErrorHandler((_, error) => Note(error));
        configure?.Invoke(builder);
        return Build(builder.Build);
    }

    private T Build<T>(Func<T> build)
    {
        try
        {
            return build();
        }
        catch (Exception refused) when (refused is ArgumentException or InvalidOperationException or KafkaException)
        {
            throw new UsageException(
                $"The Kafka client refused its properties: {properties.Scrub(refused.Message).TrimEnd('.')}. "
                + "Check those given by -X, LDOF_KAFKA_* and the config files against librdkafka's CONFIGURATION.md.");
        }
    }

    private void Note(Error error)
    {
        // "All brokers are down" would replace the error that says why.
        if (error.Code != ErrorCode.Local_AllBrokersDown)
        {
            _lastError = new Error(error.Code, properties.Scrub(error.Reason));
        }
    }

    private void Log(LogMessage message)
    {
        if (message.Message.Contains("ConsumerGroupHeartbeatRequest not supported"))
        {
            Volatile.Write(ref _protocolMissedAt, Stopwatch.GetTimestamp());
        }

        var level = message switch
        {
            // The user's properties go to every client, and each remarks on them, also on those for other kinds.
            { Facility: "CONFWARN" } when message.Message.Contains("will be ignored") => LogEventLevel.Debug,
            { Facility: "CONFWARN" } when !_remarks.TryAdd(message.Message, true) => LogEventLevel.Debug,

            // Every client reports every failed connection. The cluster check says it once, with the cure.
            { Facility: "FAIL", Level: < SyslogLevel.Debug } => LogEventLevel.Debug,
            { Level: <= SyslogLevel.Warning } => LogEventLevel.Warning,

            { Level: SyslogLevel.Debug } =>
                properties.Debug is null ? LogEventLevel.Verbose : LogEventLevel.Information,
            _ => LogEventLevel.Debug,
        };
        log.Write(level, "librdkafka {Facility:l}: {Text:l}", message.Facility, properties.Scrub(message.Message));
    }
}
