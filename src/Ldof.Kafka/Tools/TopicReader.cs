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

    /// <summary>Those that it does not read yet. A topic that does not exist has none.</summary>
    public List<TopicPartition> NewPartitions(TimeSpan timeout) =>
        Ask(() => topics.SelectMany(topic => _admin.PartitionsOf(topic, timeout)).Except(_cursors.Keys).ToList());

    public WatermarkOffsets MarksOf(TopicPartition partition, TimeSpan timeout) =>
        Ask(() => _consumer.QueryWatermarkOffsets(partition, timeout));

    public void Start(TopicPartition partition, Offset offset) => _cursors[partition] = Ask(() =>
    {
        _consumer.IncrementalAssign([new TopicPartitionOffset(partition, offset)]);
        return new PartitionCursor(partition, isInPlace: true) { NextOffset = offset };
    });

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

    private T Ask<T>(Func<T> question)
    {
        try
        {
            return question();
        }
        catch (KafkaException failed)
        {
            throw failed.Error.IsBrokerError
                ? Failure(failed.Error)
                : new($"Cannot read {Name}: {ClusterCheck.Unreachable(clients)}.");
        }
    }
}
