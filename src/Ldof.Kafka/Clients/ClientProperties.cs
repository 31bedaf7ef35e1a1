using System.Globalization;
using Ldof.Core;

namespace Ldof.Kafka.Clients;

/// <summary>
/// The librdkafka properties of each kind of client: our defaults, then the user's, then those we rely on.
/// </summary>
internal sealed class ClientProperties
{
    public const string AutoCreate = "allow.auto.create.topics";

    /// <summary>In milliseconds.</summary>
    private const int FetchWait = 100;

    private static readonly string[] SecretWords =
        ["password", "secret", "jaas", "key.pem", "oauthbearer.config", "passphrase"];

    private readonly Dictionary<string, string> _user;

    public ClientProperties(string bootstrapServers, IReadOnlyDictionary<string, string> user)
    {
        // A secret made from a file often ends in a line break.
        _user = user.ToDictionary(property => property.Key, property => property.Value.TrimEnd('\r', '\n'));
        BootstrapServers = bootstrapServers;
        if (user.ContainsKey("transactional.id"))
        {
            throw new UsageException("The Kafka property transactional.id cannot be used: ldof sends alerts at least "
                + "once, without transactions. Leave it out, and drop repeated alert ids in the consumer.");
        }

        if ((user.GetValueOrDefault("acks") ?? user.GetValueOrDefault("request.required.acks")) == "0")
        {
            throw new UsageException(
                "The Kafka property acks=0 would lose alerts in silence. Leave it out, or use 1 or all.");
        }

        if ((Is("sasl.mechanism", "OAUTHBEARER") || Is("sasl.mechanisms", "OAUTHBEARER"))
            && !Is("sasl.oauthbearer.method", "oidc") && !Is("enable.sasl.oauthbearer.unsecure.jwt", "true"))
        {
            throw new UsageException("The Kafka mechanism OAUTHBEARER has no source of tokens. Set "
                + "sasl.oauthbearer.method=oidc with sasl.oauthbearer.token.endpoint.url, sasl.oauthbearer.client.id "
                + "and sasl.oauthbearer.client.secret, or use SCRAM, PLAIN or a client certificate. "
                + "ldof cannot run a cloud's own token provider.");
        }
    }

    public string BootstrapServers { get; }

    /// <summary>Headers take time to fetch, and only a schema id in one is of use.</summary>
    public bool ReadsHeaders { get; init; }

    public bool HasNewerGroupProtocol => Is("group.protocol", "consumer");

    /// <summary>The parts of librdkafka whose details the user has asked to see.</summary>
    public string? Debug => _user.GetValueOrDefault("debug");

    /// <summary>The most bytes that the user lets a record have; null leaves it to the broker.</summary>
    public int? MessageLimit => Number("message.max.bytes");

    /// <summary>In milliseconds. librdkafka refuses one that is longer than the poll interval.</summary>
    public int SessionTimeout =>
        Number("session.timeout.ms") ?? Math.Min(10_000, Number("max.poll.interval.ms") ?? int.MaxValue);

    /// <summary>The user's properties that have no effect, because exact delivery needs other values.</summary>
    public IEnumerable<string> Overruled =>
        Pinned.Where(
            pin => _user.ContainsKey(pin.Key) && !Is(pin.Key, pin.Value) && pin.Key != "auto.offset.reset")
            .Select(pin => pin.Key);

    private static Dictionary<string, string> Pinned => new()
    {
        ["enable.auto.commit"] = "false",
        ["enable.auto.offset.store"] = "false",
        ["enable.partition.eof"] = "true",

        // 'error' leaves a partition in a state that no seek revives, so the source notices such jumps by itself.
        ["auto.offset.reset"] = "earliest",
    };

    /// <summary>
    /// A question to a broker waits behind the fetch on its connection, and so does a partition that is resumed. So
    /// only the worker's <see cref="Member"/>, which depends on neither, may wait for as long as the user says.
    /// </summary>
    public Dictionary<string, string> Consumer(string group) => Number("fetch.wait.max.ms") > FetchWait
        ? new(Member(group)) { ["fetch.wait.max.ms"] = Text(FetchWait) }
        : Member(group);

    public Dictionary<string, string> Member(string group)
    {
        var defaults = new Dictionary<string, string>
        {
            // The default of a second caps the speed on a backlog.
            ["fetch.queue.backoff.ms"] = "5",
            ["fetch.wait.max.ms"] = Text(FetchWait),
            ["queued.max.messages.kbytes"] = "32768",
            ["dotnet.consumer.consume.result.fields"] = ReadsHeaders ? "all" : "topic,timestamp",

            // The default's 100,000 take more memory, and read no faster.
            ["queued.min.messages"] = "20000",
        };

        var pinned = new Dictionary<string, string>(Pinned) { ["group.id"] = group };
        if (HasNewerGroupProtocol)
        {
            // Nothing else tells that the brokers lack the protocol.
            pinned["debug"] = $"cgrp,{Debug}".TrimEnd(',');
        }
        else
        {
            // Under the newer protocol these are the broker's to set.
            defaults["partition.assignment.strategy"] = "cooperative-sticky";
            defaults["session.timeout.ms"] = Text(SessionTimeout);
            defaults["heartbeat.interval.ms"] = Text(Math.Clamp(SessionTimeout / 5, 1, 3000));
        }

        return Layer(defaults, pinned);
    }

    /// <param name="createsTopics">False to keep a broker from making a missing topic on first use.</param>
    public Dictionary<string, string> Producer(bool createsTopics = true)
    {
        var acks = _user.GetValueOrDefault("acks") ?? _user.GetValueOrDefault("request.required.acks");
        var defaults = new Dictionary<string, string>
        {
            ["enable.idempotence"] = acks is null or "all" or "-1" ? "true" : "false",
            ["partitioner"] = "murmur2_random",
            ["linger.ms"] = "1",
            ["queue.buffering.max.kbytes"] = "65536",

            // The broker judges what is too large, and judges whole batches, so those are kept small.
            ["message.max.bytes"] = Text(2 * Limits.RecordBytes),
            ["batch.size"] = "65536",

            // We retry for ever; this is how soon a silent broker gets into the log.
            ["message.timeout.ms"] = "30000",
            ["topic.metadata.propagation.max.ms"] = "5000",
            ["dotnet.producer.delivery.report.fields"] = "none",
        };
        return Layer(defaults, createsTopics ? [] : new() { [AutoCreate] = "false" });
    }

    /// <summary>Asking about a topic must not create it, as the broker would create it uncompacted.</summary>
    public Dictionary<string, string> Admin() => Layer([], new() { [AutoCreate] = "false" });

    /// <summary>librdkafka quotes values in its messages.</summary>
    public string Scrub(string text) => _user
        .Where(property => property.Value.Length > 0 && SecretWords.Any(property.Key.Contains))
        .Aggregate(text, (scrubbed, secret) => scrubbed.Replace(secret.Value, "[secret]", StringComparison.Ordinal));

    private static string Text(int number) => number.ToString(CultureInfo.InvariantCulture);

    /// <summary>librdkafka takes such words in any case.</summary>
    private bool Is(string name, string value) =>
        string.Equals(_user.GetValueOrDefault(name)?.Trim(), value, StringComparison.OrdinalIgnoreCase);

    private int? Number(string name) =>
        int.TryParse(_user.GetValueOrDefault(name), CultureInfo.InvariantCulture, out var number) ? number : null;

    private Dictionary<string, string> Layer(Dictionary<string, string> defaults, Dictionary<string, string> pinned)
    {
        defaults["client.id"] = "ldof";
        defaults["reconnect.backoff.max.ms"] = "2000";
        defaults["socket.nagle.disable"] = "true";

        // Each half-open connection costs one time-out, and load balancers make them of idle ones from four minutes on.
        defaults["socket.timeout.ms"] = "30000";
        defaults["connections.max.idle.ms"] = "180000";

        // How soon a topic that was missing or forbidden is tried again. The default is five minutes.
        defaults["topic.metadata.refresh.interval.ms"] = "5000";
        foreach (var (name, value) in _user.Concat(pinned))
        {
            defaults[name] = value;
        }

        defaults["bootstrap.servers"] = BootstrapServers;
        return defaults;
    }
}
