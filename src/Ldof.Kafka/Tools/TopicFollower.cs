using Confluent.Kafka;
using Ldof.Kafka.Clients;
using Ldof.Kafka.Consuming;
using Ldof.Pipeline.Watching;

namespace Ldof.Kafka.Tools;

/// <summary>
/// Reads topics from their beginning, in rounds that each go to the present end, and merges their partitions into one
/// order. It joins no group, and waits out any failure.
/// </summary>
/// <param name="read">Gives a record's meaning, null to pass it over, and its place in the order.</param>
internal sealed class TopicFollower<T>(
    KafkaClients clients, string group, IReadOnlyList<string> topics,
    Func<ConsumeResult<byte[]?, byte[]?>, (T? Item, long Order)> read) : IDisposable
    where T : class
{
    private const int MostBufferedBytes = 4 << 20;
    private const int RecordOverhead = 300;

    private static readonly TimeSpan RequestTimeout = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan PollWait = TimeSpan.FromMilliseconds(50);

    private readonly IConsumer<byte[]?, byte[]?> _consumer = clients.Consumer(group);
    private readonly IAdminClient _admin = clients.Admin();
    private readonly Outage _outage = clients.Outages.Of($"topic {string.Join(", ", topics)}");
    private readonly Dictionary<TopicPartition, Lane> _lanes = [];

    /// <summary>For each partition, the offset after the last record that has been handed on or passed over.</summary>
    public List<TopicPartitionOffset> Positions =>
    [
        .. _lanes.Where(lane => lane.Value.Position is not null)
            .Select(lane => new TopicPartitionOffset(lane.Key, lane.Value.Position!.Value)),
    ];

    public IEnumerable<T> ReadToEnd(CancellationToken stop)
    {
        while (!TryAssign())
        {
            stop.WaitHandle.WaitOne(TimeSpan.FromSeconds(1));
            stop.ThrowIfCancellationRequested();
        }

        // What has come since the last round shows that a partition is no longer at its end.
        while (!stop.IsCancellationRequested && Poll(TimeSpan.Zero))
        {
        }

        while (true)
        {
            stop.ThrowIfCancellationRequested();
            if (_lanes.Values.Any(lane => lane is { Records.Count: 0, IsAtEnd: false }))
            {
                Poll(PollWait);
            }
            else if (_lanes.Values.Where(lane => lane.Records.Count > 0).MinBy(OrderOf) is not { } first)
            {
                _outage.End();
                yield break;
            }
            else if (first.Take() is { } item)
            {
                yield return item;
            }
        }
    }

    public void Dispose()
    {
        _consumer.Dispose();
        _admin.Dispose();
    }

    private long OrderOf(Lane lane) => (lane.Head ??= read(lane.Records.Peek())).Order;

    private bool TryAssign()
    {
        try
        {
            var added = topics.SelectMany(PartitionsOf).Where(each => !_lanes.ContainsKey(each)).ToList();
            _consumer.IncrementalAssign(added.Select(each => new TopicPartitionOffset(each, Offset.Beginning)));
            added.ForEach(each => _lanes[each] = new Lane(new(each) { NextOffset = Offset.Beginning }));
            return true;
        }
        catch (KafkaException failed)
        {
            _outage.Report($"it cannot be read ({failed.Error.Reason}). It is tried again");
            return false;
        }
    }

    /// <summary>A topic that does not exist holds nothing.</summary>
    private IEnumerable<TopicPartition> PartitionsOf(string topic) =>
        _admin.GetMetadata(topic, RequestTimeout).Topics[0] switch
        {
            { Error: { IsError: true, Code: not ErrorCode.UnknownTopicOrPart } error } =>
                throw new KafkaException(error),
            var found => found.Partitions.Select(partition => new TopicPartition(topic, partition.PartitionId)),
        };

    /// <summary>False if nothing came.</summary>
    private bool Poll(TimeSpan wait)
    {
        foreach (var lane in _lanes.Values)
        {
            lane.Cursor.SetReading(lane.Cursor.IsReading ? lane.Bytes < MostBufferedBytes : lane.Bytes == 0, _consumer);
        }

        try
        {
            var result = _consumer.Consume(wait);
            if (result is not null && _lanes[result.TopicPartition] is { Cursor.IsReading: true } lane)
            {
                lane.Add(result);
            }

            return result is not null;
        }
        catch (KafkaException failed) when (!failed.Error.IsFatal)
        {
            // librdkafka looks for the group's coordinator, but reading needs nothing of it.
            if (failed.Error.Code != ErrorCode.GroupAuthorizationFailed)
            {
                _outage.Report($"it cannot be read ({failed.Error.Reason}). Check your rights");
            }

            return false;
        }
    }

    private sealed class Lane(PartitionCursor cursor)
    {
        public PartitionCursor Cursor => cursor;

        public Queue<ConsumeResult<byte[]?, byte[]?>> Records { get; } = [];

        public (T? Item, long Order)? Head { get; set; }

        public long Bytes { get; private set; }

        public bool IsAtEnd { get; private set; }

        public long? Position { get; private set; }

        public void Add(ConsumeResult<byte[]?, byte[]?> result)
        {
            IsAtEnd = result.IsPartitionEOF;
            cursor.NextOffset = result.Offset + (IsAtEnd ? 0 : 1);
            if (!IsAtEnd)
            {
                Records.Enqueue(result);
                Bytes += SizeOf(result);
            }
        }

        public T? Take()
        {
            var (record, item) = (Records.Dequeue(), Head?.Item);
            (Head, Position) = (null, record.Offset + 1);
            Bytes -= SizeOf(record);
            return item;
        }

        private static int SizeOf(ConsumeResult<byte[]?, byte[]?> record) =>
            RecordOverhead + (record.Message.Value?.Length ?? 0);
    }
}
