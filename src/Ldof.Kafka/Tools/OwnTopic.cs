using Confluent.Kafka;
using Ldof.Kafka.Clients;
using Ldof.Pipeline;
using Serilog;

namespace Ldof.Kafka.Tools;

/// <summary>A small topic that must have one setting, which a broker's own first use would not give it.</summary>
internal sealed record OwnTopic(string Name, string Setting, string Value)
{
    public TopicPartition AnyPartition => new(Name, Partition.Any);

    /// <summary>Creates it if it is missing, or says how to. Waits for a cluster that cannot be reached.</summary>
    public async Task EnsureAsync(IAdminClient admin, ILogger log, CancellationToken cancel)
    {
        var maker = new TopicMaker(admin, log);
        for (; ; await Task.Delay(TopicMaker.AdminTimeout, cancel))
        {
            try
            {
                if (await OwnThread.Run(() => maker.CountPartitions(Name)) == 0 && !await maker.TryCreateAsync(
                    new() { Name = Name, NumPartitions = 1, Configs = new() { [Setting] = Value } }))
                {
                    log.Warning(
                        "Could not create topic {Topic:l}. See that it exists, with {Setting:l}={Value:l}", Name,
                        Setting, Value);
                }

                return;
            }
            catch (KafkaException)
            {
                // The caller reports a broker that is away.
            }
        }
    }
}
