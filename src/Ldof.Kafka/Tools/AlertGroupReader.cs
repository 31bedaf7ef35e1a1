using Confluent.Kafka;
using Ldof.Formats.Alerts;
using Ldof.Kafka.Clients;
using Ldof.Kafka.Consuming;
using Ldof.Pipeline.Watching;
using Serilog;
using Serilog.Core;

namespace Ldof.Kafka.Tools;

/// <summary>
/// Reads the alert topics in a group of its own, and commits only what has been dealt with. It first reads again what
/// was delivered before, which is how a new process knows the open incidents and the ids that are repeats.
/// </summary>
internal sealed class AlertGroupReader : IDisposable
{
    private const int MostWaiting = 1000;
    private const long MostHistory = 1_000_000;

    private readonly Dictionary<TopicPartition, GroupPartition> _partitions = [];
    private readonly List<AlertRecord> _waiting = [];
    private readonly RecentIds _seen = new();
    private readonly AlertSubscription _source;
    private readonly IAlertHistory _history;
    private readonly ILogger _log;
    private readonly Outage _outage;
    private readonly AlertGroup _group;

    public AlertGroupReader(AlertSubscription source, IAlertHistory history, KafkaClients clients, ILogger log)
    {
        (_source, _history, _log) = (source, history, log);
        _outage = new Outage(log, "the alert topic", TimeProvider.System);

        // Parked until the next poll finds where to start, and not at its end: a late answer would skip alerts.
        _group = new AlertGroup(source, clients, _outage, log, parkAt: Offset.Beginning, FollowDeal);
    }

    /// <summary>The messages to deliver, each partition's in order and without repeats.</summary>
    public IReadOnlyList<AlertRecord> Waiting => _waiting;

    /// <summary>Until then, an incident that seems open may have been resolved long ago.</summary>
    public bool HasReadHistory => _partitions.Values.All(own => own.Cursor.NextOffset >= own.DeliverFrom);

    public void Poll(TimeSpan wait)
    {
        foreach (var (partition, own) in _partitions)
        {
            if (own.DeliverFrom is null)
            {
                _group.Attempt(() => FindStart(partition, own), wait);
            }

            var room = own.Cursor.IsReading ? MostWaiting : MostWaiting / 2;
            own.Cursor.SetReading(own.DeliverFrom is not null && _waiting.Count < room, _group.Consumer);
        }

        _group.Poll(wait, Take);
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
                _group.Consumer.Commit(offsets);
                offsets.ForEach(offset => _partitions[offset.TopicPartition].Committed = offset.Offset);
            }
        }
        catch (KafkaException failed)
        {
            _outage.Report($"an offset cannot be committed ({failed.Error.Reason}). It is tried again");
        }
    }

    public void Dispose() => _group.Dispose();

    private void FollowDeal()
    {
        _partitions.Keys.Except(_group.Dealt).ToList().ForEach(Drop);
        foreach (var partition in _group.Dealt)
        {
            _partitions.TryAdd(partition, new GroupPartition(new PartitionCursor(partition)));
        }
    }

    private void Drop(TopicPartition partition)
    {
        _partitions.Remove(partition);
        _waiting.RemoveAll(message => message.Position.TopicPartition == partition);
        _seen.Forget(partition);
        _history.Forget(partition);
    }

    private void FindStart(TopicPartition partition, GroupPartition own)
    {
        var start = _group.FindStarts([partition])[0].Offset.Value;
        own.Cursor.NextOffset = Math.Max(_group.MarksOf(partition).Low, start - MostHistory);
        own.Committed = own.DeliverFrom = start;
        _log.Information(
            "Reading {Topic:l}/{Partition}, to deliver from offset {Offset}", partition.Topic,
            partition.Partition.Value, start);
    }

    private void Take(Fetched fetched)
    {
        var partition = fetched.Input;
        if (_partitions.GetValueOrDefault(partition) is not { Cursor.IsReading: true } own)
        {
            return;
        }

        _outage.End();
        if (fetched.Offset < own.Cursor.NextOffset)
        {
            // As when the topic was made anew. Its new alerts would pass for ones that were delivered long ago.
            _log.Warning(
                "Partition {Topic:l}/{Partition} went back to offset {Offset}, so it is read afresh",
                fetched.Topic, fetched.Partition, fetched.Offset);
            Drop(partition);
            FollowDeal();
            return;
        }

        own.Cursor.NextOffset = fetched.NextOffset;
        if (!fetched.IsEnd)
        {
            Take(fetched, isNew: fetched.Offset >= own.DeliverFrom);
        }
    }

    private void Take(Fetched fetched, bool isNew)
    {
        if (AlertJson.Parse(fetched.Record.Value) is not { } alert)
        {
            fetched.WarnOfNo("alert", isNew ? _log : Logger.None);
        }
        else if ((_source.Detector is null || alert.Detector == _source.Detector) && _seen.Add(alert, fetched.Input))
        {
            var message = new AlertRecord(alert, [.. fetched.Record.Value], new(fetched.Input, fetched.Offset), isNew);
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
