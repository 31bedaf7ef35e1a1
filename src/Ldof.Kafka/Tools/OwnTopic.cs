using Confluent.Kafka;
using Confluent.Kafka.Admin;
using Ldof.Pipeline;
using Serilog;

namespace Ldof.Kafka.Tools;

/// <summary>A small topic that must have one setting, which a broker's own first use would not give it.</summary>
internal sealed record OwnTopic(string Name, string Setting, string Value)
{
    /// <summary>Short, since a cluster that forbids admin calls may simply not answer them.</summary>
    private static readonly TimeSpan AdminTimeout = TimeSpan.FromSeconds(2);

    public TopicPartition AnyPartition => new(Name, Partition.Any);

    /// <summary>Creates it if it is missing, or says how to. Waits for a cluster that cannot be reached.</summary>
    public async Task EnsureAsync(IAdminClient admin, ILogger log, CancellationToken cancel)
    {
        while (true)
        {
            try
            {
                cancel.ThrowIfCancellationRequested();
                await CreateAsync(admin, log);
                return;
            }
            catch (KafkaException)
            {
                await Task.Delay(AdminTimeout, cancel);
            }
        }
    }

    private async Task CreateAsync(IAdminClient admin, ILogger log)
    {
        if (await OwnThread.Run(() => admin.GetMetadata(Name, 2 * AdminTimeout).Topics[0].Partitions.Count) > 0)
        {
            return;
        }

        try
        {
            await admin.CreateTopicsAsync(
                [new() { Name = Name, NumPartitions = 1, Configs = new() { [Setting] = Value } }],
                new CreateTopicsOptions { RequestTimeout = AdminTimeout });
            log.Information("Created topic {Topic:l}", Name);
        }
        catch (CreateTopicsException made) when (made.Results[0].Error.Code == ErrorCode.TopicAlreadyExists)
        {
            // By another process, just now.
        }
        catch (KafkaException refused)
        {
            var error = (refused as CreateTopicsException)?.Results[0].Error ?? refused.Error;
            log.Warning(
                "Could not create topic {Topic:l} ({Reason:l}). See that it exists, with {Setting:l}={Value:l}",
                Name, error.Reason, Setting, Value);
        }
    }
}
