using Confluent.Kafka;
using Ldof.Kafka.Clients;
using Ldof.Testing.Kafka.Clusters;
using Ldof.Testing.Kafka.Processes;
using Serilog.Core;

namespace Ldof.Speed.Kafka;

/// <summary>
/// The least that a Kafka worker can do, with the worker's own client settings: consume, and pass a few records on.
/// </summary>
internal static class BareLoop
{
    public const string Verb = "bare-loop";

    /// <summary>About as many as alert.</summary>
    private const int OneIn = 200;

    public static Child Start(Cluster cluster, string input, string output) => Child.OnCore(
        0,
        [
            Environment.ProcessPath!, Verb, cluster.BootstrapServers, input, output,
            .. cluster.Properties.Select(property => $"{property.Key}={property.Value}"),
        ]);

    /// <summary>Runs in a process of its own, until it is killed.</summary>
    public static void Run(string servers, string input, string output, string[] properties)
    {
        var pairs = properties.Select(property => property.Split('=')).ToDictionary(pair => pair[0], pair => pair[1]);
        var clients = new KafkaClients(new ClientProperties(servers, pairs), Logger.None);
        using var consumer = clients.Consumer("bare");
        using var producer = clients.Producer();
        consumer.Assign(new TopicPartitionOffset(input, 0, Offset.Beginning));
        Console.Error.WriteLine("Reading");
        while (true)
        {
            if (consumer.Consume() is { Message.Value: { } value } result
                && (result.Offset % OneIn == 0 || KafkaBench.IsMark(value)))
            {
                producer.Produce(output, new() { Value = value });
            }
        }
    }
}
