using System.Diagnostics;
using Confluent.Kafka;
using Ldof.Kafka.Clients;
using Ldof.Pipeline.Watching;

namespace Ldof.Kafka.Consuming;

/// <summary>
/// The partitions that a consumer cannot fetch. librdkafka reports a failure once and a recovery never, so each is
/// sought again now and then: that brings the failure anew, a record or the partition's end.
/// </summary>
internal sealed class FetchFailures(Outages outages)
{
    private static readonly TimeSpan RetryInterval = TimeSpan.FromSeconds(3);

    private readonly Dictionary<TopicPartition, long> _failedAt = [];

    public void Report(TopicPartition input, Error error, CancellationToken owned)
    {
        _failedAt[input] = Stopwatch.GetTimestamp();
        OutageOf(input.Topic).Report(
            $"{error.Reason}. If this lasts, check the worker's right to read it", error.IsDenial(), owned);
    }

    public void Recover(in Fetched fetched)
    {
        if (_failedAt.Count > 0 && _failedAt.Remove(fetched.Input))
        {
            OutageOf(fetched.Topic).End();
        }
    }

    /// <summary>True once in a while for a partition that is failing.</summary>
    public bool IsDueForRetry(TopicPartition input)
    {
        if (!_failedAt.TryGetValue(input, out var failedAt) || Stopwatch.GetElapsedTime(failedAt) < RetryInterval)
        {
            return false;
        }

        _failedAt[input] = Stopwatch.GetTimestamp();
        return true;
    }

    private Outage OutageOf(string topic) => outages.Of($"records of {topic}");
}
