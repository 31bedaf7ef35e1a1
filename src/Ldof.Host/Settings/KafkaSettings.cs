using System.Text.RegularExpressions;
using Ldof.Core;
using Ldof.Host.Parsing;
using Ldof.Kafka;
using Ldof.Kafka.Clients;
using Serilog;

namespace Ldof.Host.Settings;

/// <summary>The cluster, the topics and the group.</summary>
internal static partial class KafkaSettings
{
    public const int LocalPort = 9092;

    public static readonly Setting<string> BootstrapServers =
        Setting.List("bootstrap-servers", "HOST:PORT", $"The brokers to start from [default: 127.0.0.1:{LocalPort}]");

    public static readonly Setting<string> Property =
        new("kafka-property", "NAME=VALUE", "Any librdkafka property; also as LDOF_KAFKA_SASL_PASSWORD and the like",
            text => text)
        { Alias = "-X" };

    public static readonly Setting<string> PropertiesFile =
        Setting.Text("kafka-config", "FILE", "librdkafka properties, one name=value to a line");

    public static readonly Setting<string> Topic =
        Setting.List("topic", "NAME", "The topics of the events");

    public static readonly Setting<string> AlertTopic =
        TopicSetting("alert-topic", "The topic of the alerts [default: ldof-alerts]");

    public static readonly Setting<string> DeadLetterTopic =
        TopicSetting("dead-letter-topic", "For records that cannot be scored [default: ldof-dead-letters]");

    public static readonly Setting<string> StateTopic =
        TopicSetting("state-topic", "The compacted topic for checkpoints [default: GROUP-state]");

    public static readonly Setting<string> Group = Setting.Text(
        "group", "NAME", "The consumer group [default: ldof; notify adds -webhook or -alertmanager]");

    public static readonly Setting<Start> From =
        Setting.Choice<Start>("from", "Where to start, if not resuming [default: earliest]");

    public static readonly Setting<TimeSpan> CheckpointInterval = new(
        "checkpoint-interval", "TIME", "How often state is saved and offsets are committed [default: 5s]",
        text => CountOrDuration.Parse(text) is { IsTime: true, Amount: > 0 } time
            ? new TimeSpan(time.Amount)
            : throw new FormatException("a time such as 500ms or 5s"));

    public static readonly Setting<int> RebuildLimit = Setting.Whole(
        "rebuild-limit", 0, int.MaxValue,
        "The most records of a partition to read again when no saved state fits [default: 1000000]");

    internal enum Start { Earliest, Latest }

    public static IReadOnlyList<Setting> ForClients => [BootstrapServers, Property, PropertiesFile];

    public static IReadOnlyList<Setting> ForWorkers =>
        [Topic, AlertTopic, DeadLetterTopic, StateTopic, Group, From, CheckpointInterval, RebuildLimit];

    /// <summary>
    /// A client properties file often names the brokers, the group and the start, so those count as defaults.
    /// </summary>
    public static KafkaClients ToKafkaClients(this SettingValues settings, ILogger log, bool readsHeaders = false)
    {
        var servers = settings.List(BootstrapServers) is { Count: > 0 } given
            ? string.Join(',', given)
            : settings.Kafka.GetValueOrDefault("bootstrap.servers", $"127.0.0.1:{LocalPort}");
        if (servers.Contains('@'))
        {
            throw new UsageException(
                "--bootstrap-servers takes HOST:PORT. Credentials go in sasl.username and sasl.password.");
        }

        var properties = new ClientProperties(servers, settings.Kafka)
        {
            ReadsHeaders = readsHeaders || settings.NeedsHeaders(),
        };
        foreach (var name in properties.Overruled)
        {
            log.Warning("The Kafka property {Name:l} is ignored, as ldof manages its offsets itself", name);
        }

        return new KafkaClients(properties, log);
    }

    public static bool StartsAtLatest(this SettingValues settings) => settings.Has(From)
        ? settings.Get(From, Start.Earliest) == Start.Latest
        : settings.Kafka.GetValueOrDefault("auto.offset.reset") is "latest" or "largest" or "end";

    public static string GroupName(this SettingValues settings) =>
        settings.Get(Group) ?? settings.Kafka.GetValueOrDefault("group.id", WorkerOptions.DefaultGroup);

    public static IReadOnlyList<string> Topics(this SettingValues settings)
    {
        var topics = settings.List(Topic).Distinct().ToList();
        return topics.Count == 0 ? throw new UsageException("Name the topic of the events with --topic.")
            : topics.Find(topic => !TopicName().IsMatch(topic)) is { } bad
                ? throw new UsageException($"--topic is {SafeText.Quote(bad)}, but must be {ValidTopic}.")
            : topics;
    }

    public static WorkerOptions ToWorkerOptions(this SettingValues settings)
    {
        var defaults =
            new WorkerOptions { Routes = [.. settings.Detectors.Select(ToRoute)], Group = settings.GroupName() };
        var options = defaults with
        {
            DeadLetterTopic = settings.Get(DeadLetterTopic, defaults.DeadLetterTopic),
            StateTopic = settings.Get(StateTopic, defaults.StateTopic),
            FromLatest = settings.StartsAtLatest(),
            CheckpointInterval = settings.Get(CheckpointInterval, defaults.CheckpointInterval),
            RebuildLimit = settings.Get(RebuildLimit, defaults.RebuildLimit),
        };
        string[] all = [.. options.Topics, .. options.AlertTopics, options.DeadLetterTopic, options.StateTopic];
        return all.CountBy(topic => topic).FirstOrDefault(count => count.Value > 1).Key is { } twice
            ? throw new UsageException(
                $"Topic {twice} is named twice. Events, alerts, dead letters and state each need their own.")
            : TopicName().IsMatch(options.StateTopic) ? options
            : throw new UsageException(
                $"This group's name makes no topic name. Add a --state-topic that is {ValidTopic}.");
    }

    private static string ValidTopic => "a topic name: up to 249 letters, digits, dots, dashes and underscores";

    private static DetectorRoute ToRoute(SettingValues detector) => UsageException.Naming(
        detector.DetectorName,
        () => new DetectorRoute(detector.Topics(), detector.Get(AlertTopic, WorkerOptions.DefaultAlertTopic)));

    private static Setting<string> TopicSetting(string name, string help) =>
        new(name, "NAME", help, text => TopicName().IsMatch(text) ? text : throw new FormatException(ValidTopic));

    [GeneratedRegex(@"^(?!\.\.?$)[A-Za-z0-9._-]{1,249}\z")]
    private static partial Regex TopicName();
}
