using System.Collections.Concurrent;
using Confluent.Kafka;
using Confluent.Kafka.Admin;
using Serilog;

namespace Ldof.Kafka.Clients;

/// <summary>Creates topics, as far as the cluster lets us, and tells of each refusal once.</summary>
internal sealed class TopicMaker(IAdminClient admin, ILogger log)
{
    /// <summary>Short, since a cluster that forbids admin calls may simply not answer them.</summary>
    public static readonly TimeSpan AdminTimeout = TimeSpan.FromSeconds(2);

    private readonly ConcurrentDictionary<string, string> _refusals = [];

    /// <summary>The broker's first reason for not creating it; null if it has given none.</summary>
    public string? RefusalOf(string topic) => _refusals.GetValueOrDefault(topic);

    /// <summary>0 for a topic that does not exist.</summary>
    /// <exception cref="KafkaException">No broker answers.</exception>
    public int CountPartitions(string topic) => admin.GetMetadata(topic, AdminTimeout).Topics[0].Partitions.Count;

    /// <summary>Also true if another process has just created it.</summary>
    public async Task<bool> TryCreateAsync(TopicSpecification topic)
    {
        try
        {
            await admin.CreateTopicsAsync([topic], new CreateTopicsOptions { RequestTimeout = AdminTimeout });
            log.Information("Created topic {Topic:l}", topic.Name);
            return true;
        }
        catch (CreateTopicsException refused) when (refused.Results[0].Error is { IsBrokerError: true } error)
        {
            if (error.Code != ErrorCode.TopicAlreadyExists && _refusals.TryAdd(topic.Name, error.Reason))
            {
                log.Warning("The cluster refused to create topic {Topic:l}: {Reason:l}", topic.Name, error.Reason);
            }

            return error.Code == ErrorCode.TopicAlreadyExists;
        }
        catch (KafkaException unanswered)
        {
            log.Debug("Could not create topic {Topic:l}: {Reason:l}", topic.Name, unanswered.Message);
            return false;
        }
    }
}
