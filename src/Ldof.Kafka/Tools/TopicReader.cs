using Confluent.Kafka;
using Ldof.Core;
using Ldof.Kafka.Clients;
using Ldof.Kafka.Consuming;

namespace Ldof.Kafka.Tools;

/// <summary>
/// Reads topics as any consumer would, but joins no group and commits nothing. Each failure is an
/// <see cref="LdofException"/> that says plainly why, after which the call may be tried again.
/// </summary>
/// <param name="flag">The option that names the topics.</param>
/// <param name="group">Only a name, on which the client insists.</param>
internal sealed class TopicReader(KafkaClients clients, IReadOnlyList<string> topics, string flag, string group)
    : IDisposable
{
    public static readonly TimeSpan PollWait = TimeSpan.FromMilliseconds(100);

    private readonly IAdminClient _admin = clients.Admin();
    private readonly IConsumer<byte[]?, byte[]?> _consumer = clients.Consumer(group);
    private readonly Dictionary<TopicPartition, PartitionCursor> _cursors = [];

    public string Name => $"topic {string.Join(", ", topics)}";

    private RecordPoller Poller => field ??= new(_consumer);

    public int Partitions => _cursors.Count;

    /// <summary>Begins on the partitions that it does not read yet. A topic that does not exist has none.</summary>
    /// <param name="startOf">Is also told how many there are to begin on.</param>
    public List<TopicPartition> StartAdded(TimeSpan timeout, Func<TopicPartition, int, Offset> startOf)
    {
        try
        {
            var added = topics.SelectMany(topic => _admin.PartitionsOf(topic, timeout)).Except(_cursors.Keys).ToList();
            var starts = added.ConvertAll(each => new TopicPartitionOffset(each, startOf(each, added.Count)));
            _consumer.IncrementalAssign(starts);
            starts.ForEach(start => _cursors[start.TopicPartition] =
                new(start.TopicPartition, isInPlace: true) { NextOffset = start.Offset });
            return added;
        }
        catch (KafkaException failed)
        {
            throw failed.Error.IsBrokerError
                ? Failure(failed.Error)
                : new($"Cannot read {Name}: {ClusterCheck.Unreachable(clients)}.");
        }
    }

    /// <summary>For choosing a start.</summary>
    public WatermarkOffsets MarksOf(TopicPartition partition, TimeSpan timeout) =>
        _consumer.QueryWatermarkOffsets(partition, timeout);

    public void SetReading(TopicPartition partition, bool wanted) => _cursors[partition].SetReading(wanted, _consumer);

    /// <summary>A record or an end of a partition that is being read. Null if none comes in that time.</summary>
    public Fetched? Next(TimeSpan wait)
    {
        try
        {
            while (Poller.TryPoll(wait, out var fetched))
            {
                if (_cursors[fetched.Input] is { IsReading: true } cursor)
                {
                    cursor.NextOffset = fetched.NextOffset;
                    return fetched;
                }
            }
        }
        catch (ConsumeException denied) when (denied.Error.Code == ErrorCode.GroupAuthorizationFailed)
        {
            // librdkafka looks for the group's coordinator, but reading needs nothing of it.
        }
        catch (ConsumeException failed)
        {
            throw Failure(failed.Error);
        }

        return null;
    }

    public LdofException Failure(Error error) =>
        new($"Cannot read {Name}: {error.Reason}. Check {flag} and your rights.");

    public void Dispose()
    {
        _consumer.Dispose();
        _admin.Dispose();
    }
}
