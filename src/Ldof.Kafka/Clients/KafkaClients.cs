using System.Collections.Concurrent;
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

    public ClientProperties Properties => properties;

    public Outages Outages { get; } = new(log);

    /// <summary>Why the last attempt to reach a broker failed, which the time-out of a request does not say.</summary>
    public Error? LastError => _lastError;

    public IConsumer<byte[]?, byte[]?> Consumer(
        string group, Action<ConsumerBuilder<byte[]?, byte[]?>>? configure = null) =>
        Consumer(properties.Consumer(group), configure);

    /// <summary>
    /// For the state topic, and for where partitions end. Any other consumer is told the last stable offset instead,
    /// which an open transaction holds back.
    /// </summary>
    public IConsumer<byte[]?, byte[]?> UncommittedConsumer(string group) => Consumer(
        new Dictionary<string, string>(properties.Consumer(group)) { ["isolation.level"] = "read_uncommitted" }, null);

    /// <param name="onFatal">
    /// The only reliable word of it: the errors of later sends do not say that they are fatal.
    /// </param>
    public IProducer<byte[]?, byte[]?> Producer(Action? onFatal = null) => Build(
        new ProducerBuilder<byte[]?, byte[]?>(properties.Producer())
            .SetLogHandler((_, message) => Log(message))
            .SetErrorHandler((_, error) =>
            {
                Note(error);
                if (error.IsFatal)
                {
                    onFatal?.Invoke();
                }
            })
            .Build);

    public IAdminClient Admin() => Build(
        new AdminClientBuilder(properties.Admin())
            .SetLogHandler((_, message) => Log(message))
            .SetErrorHandler((_, error) => Note(error))
            .Build);

    private IConsumer<byte[]?, byte[]?> Consumer(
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
        var level = message switch
        {
            // The user's properties go to every client, and each remarks on them, also on those for other kinds.
            { Facility: "CONFWARN" } when message.Message.Contains("will be ignored") => LogEventLevel.Debug,
            { Facility: "CONFWARN" } when !_remarks.TryAdd(message.Message, true) => LogEventLevel.Debug,

            // Every client reports every failed connection. The cluster check says it once, with the cure.
            { Facility: "FAIL", Level: < SyslogLevel.Debug } => LogEventLevel.Debug,
            { Level: <= SyslogLevel.Warning } => LogEventLevel.Warning,

            // These come only when asked for, with the property 'debug'.
            { Level: SyslogLevel.Debug } => LogEventLevel.Information,
            _ => LogEventLevel.Debug,
        };
        log.Write(level, "librdkafka {Facility:l}: {Text:l}", message.Facility, properties.Scrub(message.Message));
    }
}
