using Confluent.Kafka;
using Ldof.Core;
using Ldof.Formats.Alerts;
using Ldof.Kafka.Clients;
using Ldof.Kafka.Consuming;
using Ldof.Pipeline.Watching;
using Serilog;

namespace Ldof.Kafka.Tools;

/// <param name="Detector">Null for the alerts of all.</param>
internal sealed record AlertSubscription(IReadOnlyList<string> Topics, string Group, bool FromLatest, string? Detector);

/// <summary>
/// Reads the alert topics in a group of its own, and commits only what has been dealt with. It first reads again what
/// was delivered before, which is how a new process knows the open incidents and the ids that are repeats.
/// </summary>
internal sealed class AlertGroupReader : IDisposable
{
    private const int MostWaiting = 1000;
    private const long MostHistory = 1_000_000;

    private static readonly TimeSpan RequestTimeout = TimeSpan.FromSeconds(10);

    private readonly Dictionary<TopicPartition, GroupPartition> _partitions = [];
    private readonly List<AlertRecord> _waiting = [];
    private readonly RecentIds _seen = new();
    private readonly AlertSubscription _source;
    private readonly IAlertHistory _history;
    private readonly ILogger _log;
    private readonly Outage _outage;
    private readonly IConsumer<byte[]?, byte[]?> _consumer;

    /// <summary>Where each partition's old alerts end, if they are to be left out. Null until it is known.</summary>
    private Dictionary<TopicPartition, long>? _oldEnds;

    public AlertGroupReader(AlertSubscription source, IAlertHistory history, KafkaClients clients, ILogger log)
    {
        _source = source;
        _history = history;
        _log = log;
        _outage = new Outage(log, "the alert topic", TimeProvider.System);
        _consumer = clients.Consumer(source.Group, builder => builder
            .SetPartitionsAssignedHandler((_, added) => added.ConvertAll(Open))
            .SetPartitionsRevokedHandler((_, gone) => gone.ForEach(each => Drop(each.TopicPartition))));
    }

    /// <summary>The messages to deliver, each partition's in order and without repeats.</summary>
    public IReadOnlyList<AlertRecord> Waiting => _waiting;

    /// <summary>Until then, an incident that seems open may have been resolved long ago.</summary>
    public bool HasReadHistory => _partitions.Values.All(own => own.Cursor.NextOffset >= own.DeliverFrom);

    public void Poll(TimeSpan wait)
    {
        if (_oldEnds is null)
        {
            Attempt(Join, wait);
        }

        foreach (var (partition, own) in _partitions)
        {
            if (own.DeliverFrom is null)
            {
                Attempt(() => FindStart(partition, own), wait);
            }

            var room = own.Cursor.IsReading ? MostWaiting : MostWaiting / 2;
            own.Cursor.SetReading(own.DeliverFrom is not null && _waiting.Count < room, _consumer);
        }

        // Whatever failed above: its cure may be a rebalance, which goes on only while the consumer is polled.
        Attempt(() => Consume(wait), wait);
    }

    public void Done(AlertRecord message)
    {
        _waiting.Remove(message);
        _history.Remember(message);
    }

    /// <summary>Up to each partition's first message that is still waiting.</summary>
    public void Commit()
    {
        List<TopicPartitionOffset> offsets =
        [
            .. from each in _partitions
               let waiting = _waiting.Find(message => message.Position.TopicPartition == each.Key)
               let offset = waiting?.Position.Offset.Value ?? each.Value.Cursor.NextOffset
               where offset > each.Value.Committed
               select new TopicPartitionOffset(each.Key, offset),
        ];
        try
        {
            if (offsets.Count > 0)
            {
                _consumer.Commit(offsets);
                offsets.ForEach(offset => _partitions[offset.TopicPartition].Committed = offset.Offset);
            }
        }
        catch (KafkaException failed)
        {
            _outage.Report($"an offset cannot be committed ({failed.Error.Reason}). It is tried again");
        }
    }

    public void Dispose()
    {
        try
        {
            _consumer.Close();
        }
        catch (KafkaException failed)
        {
            _log.Debug("Could not leave the group: {Reason:l}", failed.Message);
        }

        _consumer.Dispose();
    }

    private void Join()
    {
        _oldEnds = _source.FromLatest ? AlertBacklog.Ends(_consumer, _source.Topics, RequestTimeout) : [];
        _consumer.Subscribe(_source.Topics);
        _log.Debug("Joining group {Group:l}", _source.Group);
    }

    /// <summary>
    /// Parked until the next poll finds where to start, and not at its end: a late answer would skip alerts.
    /// </summary>
    private TopicPartitionOffset Open(TopicPartition partition)
    {
        _partitions[partition] = new GroupPartition(new PartitionCursor(partition));
        return new TopicPartitionOffset(partition, Offset.Beginning);
    }

    private void Drop(TopicPartition partition)
    {
        _partitions.Remove(partition);
        _waiting.RemoveAll(message => message.Position.TopicPartition == partition);
        _seen.Forget(partition);
        _history.Forget(partition);
    }

    private void Attempt(Action work, TimeSpan waitOnFailure)
    {
        try
        {
            work();
        }
        catch (KafkaException failed) when (failed.Error.IsFatal)
        {
            throw new LdofException($"Kafka has shut this consumer out: {failed.Error.Reason}. Mend that and restart.");
        }
        catch (KafkaException failed)
        {
            // The cluster check reports a missing topic.
            if (failed.Error.Code != ErrorCode.UnknownTopicOrPart)
            {
                _outage.Report(failed.Error.Reason);
            }

            Thread.Sleep(waitOnFailure);
        }
    }

    private void FindStart(TopicPartition partition, GroupPartition own)
    {
        var committed = _consumer.Committed([partition], RequestTimeout)[0];
        var marks = _consumer.QueryWatermarkOffsets(partition, RequestTimeout);
        var start = AlertBacklog.StartOf(committed, marks, _oldEnds!);
        if (start != committed.Offset)
        {
            // Or what comes while this process is down would be taken for old under --from latest.
            _consumer.Commit([new TopicPartitionOffset(partition, start)]);
        }

        _oldEnds!.Remove(partition);
        own.Cursor.NextOffset = Math.Max(marks.Low, start - MostHistory);
        own.Committed = start;
        own.DeliverFrom = start;
        _log.Information(
            "Reading {Topic:l}/{Partition}, to deliver from offset {Offset}", partition.Topic,
            partition.Partition.Value, start);
    }

    private void Consume(TimeSpan wait)
    {
        for (var i = 0; i < MostWaiting && _consumer.Consume(i == 0 ? wait : TimeSpan.Zero) is { } result; i++)
        {
            if (_partitions.GetValueOrDefault(result.TopicPartition) is { Cursor.IsReading: true } own)
            {
                Take(result, own);
                _outage.End();
            }
        }
    }

    private void Take(ConsumeResult<byte[]?, byte[]?> result, GroupPartition own)
    {
        if (result.Offset < own.Cursor.NextOffset)
        {
            // As when the topic was made anew. Its new alerts would pass for ones that were delivered long ago.
            _log.Warning(
                "Partition {Topic:l}/{Partition} went back to offset {Offset}, so it is read afresh",
                result.Topic, result.Partition.Value, result.Offset.Value);
            Drop(result.TopicPartition);
            Open(result.TopicPartition);
            return;
        }

        own.Cursor.NextOffset = result.Offset + (result.IsPartitionEOF ? 0 : 1);
        if (result.Message?.Value is not { } json)
        {
            return;
        }

        var isNew = result.Offset.Value >= own.DeliverFrom;
        if (AlertJson.Parse(json) is not { } alert)
        {
            if (isNew)
            {
                _log.Warning(
                    "Record {Place:l} is no alert, and is passed over", result.TopicPartitionOffset.ToString());
            }
        }
        else if ((_source.Detector is null || alert.Detector == _source.Detector)
            && _seen.Add(alert, result.TopicPartition))
        {
            var message = new AlertRecord(alert, json, result.TopicPartitionOffset) { IsNew = isNew };
            if (isNew)
            {
                _waiting.Add(message);
            }
            else
            {
                _history.Remember(message);
            }
        }
    }

    private sealed record GroupPartition(PartitionCursor Cursor)
    {
        /// <summary>What lies before was delivered earlier. Null until it is known.</summary>
        public long? DeliverFrom { get; set; }

        public long? Committed { get; set; }
    }
}
