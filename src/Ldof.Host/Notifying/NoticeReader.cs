using Confluent.Kafka;
using Ldof.Core;
using Ldof.Formats.Alerts;
using Ldof.Kafka.Clients;
using Ldof.Pipeline.Watching;
using Serilog;

namespace Ldof.Host.Notifying;

/// <param name="Detector">Null for the alerts of all.</param>
internal sealed record NoticeSource(IReadOnlyList<string> Topics, string Group, bool FromLatest, string? Detector);

/// <summary>
/// Reads the alert topics in a group of its own, and commits only what has been dealt with. It first reads again what
/// was delivered before, which is how a new process knows the open incidents and the ids that are repeats.
/// </summary>
internal sealed class NoticeReader : IDisposable
{
    private const int MostWaiting = 1000;
    private const long MostHistory = 1_000_000;

    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(10);

    private readonly Dictionary<TopicPartition, Progress> _partitions = [];
    private readonly List<Notice> _waiting = [];
    private readonly RecentIds _seen = new();
    private readonly NoticeSource _source;
    private readonly IReceiver _receiver;
    private readonly ILogger _log;
    private readonly Outage _outage;
    private readonly IConsumer<byte[]?, byte[]?> _consumer;

    public NoticeReader(NoticeSource source, IReceiver receiver, KafkaClients clients, ILogger log)
    {
        _source = source;
        _receiver = receiver;
        _log = log;
        _outage = new Outage(log, "the alert topic", TimeProvider.System);
        _consumer = clients.Consumer(source.Group, builder => builder
            .SetPartitionsAssignedHandler((_, added) => added.ConvertAll(Open))
            .SetPartitionsRevokedHandler((_, gone) => gone.ForEach(each => Drop(each.TopicPartition))));
        _consumer.Subscribe(source.Topics);
    }

    /// <summary>The messages to deliver, each partition's in order and without repeats.</summary>
    public IReadOnlyList<Notice> Waiting => _waiting;

    /// <summary>Until then, an incident that seems open may have been resolved long ago.</summary>
    public bool HasReadHistory => _partitions.Values.All(progress => progress.Next >= progress.DeliverFrom);

    public void Poll(TimeSpan wait)
    {
        try
        {
            foreach (var (partition, progress) in _partitions)
            {
                SetReading(partition, progress, wanted: _waiting.Count < (progress.IsReading ? 1 : 0.5) * MostWaiting);
            }

            for (var i = 0; i < MostWaiting && _consumer.Consume(i == 0 ? wait : TimeSpan.Zero) is { } result; i++)
            {
                Take(result);
                _outage.End();
            }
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

            Thread.Sleep(wait);
        }
    }

    public void Done(Notice notice)
    {
        _waiting.Remove(notice);
        _receiver.Remember(notice);
    }

    /// <summary>Up to each partition's first message that is still waiting.</summary>
    public void Commit()
    {
        var offsets = _partitions.Select(each => new TopicPartitionOffset(
                each.Key, _waiting.Find(notice => notice.Place.TopicPartition == each.Key)?.Place.Offset
                    ?? each.Value.Next))
            .Where(offset => offset.Offset > _partitions[offset.TopicPartition].Committed)
            .ToList();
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

    /// <summary>
    /// Parked until the next poll finds where to start, and not at its end: a late answer would skip alerts.
    /// </summary>
    private TopicPartitionOffset Open(TopicPartition partition)
    {
        _partitions[partition] = new Progress();
        return new TopicPartitionOffset(partition, Offset.Beginning);
    }

    private void Drop(TopicPartition partition)
    {
        _partitions.Remove(partition);
        _waiting.RemoveAll(notice => notice.Place.TopicPartition == partition);
        _seen.Forget(partition);
        _receiver.Forget(partition);
    }

    private void SetReading(TopicPartition partition, Progress progress, bool wanted)
    {
        if (progress.DeliverFrom == long.MaxValue)
        {
            FindStart(partition, progress);
        }

        if (wanted == progress.IsReading)
        {
            return;
        }

        _consumer.Pause([partition]);
        progress.IsReading = false;
        if (wanted)
        {
            _consumer.Seek(new TopicPartitionOffset(partition, progress.Next));
            _consumer.Resume([partition]);
            progress.IsReading = true;
        }
    }

    private void FindStart(TopicPartition partition, Progress progress)
    {
        var committed = _consumer.Committed([partition], Patience)[0].Offset;
        var marks = _consumer.QueryWatermarkOffsets(partition, Patience);
        var isResumed = !committed.IsSpecial && committed <= marks.High;
        long start = isResumed ? committed : _source.FromLatest ? marks.High : marks.Low;
        if (!isResumed)
        {
            // Or what comes while this process is down would be taken for old under --from latest.
            _consumer.Commit([new TopicPartitionOffset(partition, start)]);
        }

        progress.Next = Math.Max(marks.Low, start - MostHistory);
        progress.Committed = start;
        progress.DeliverFrom = start;
        _log.Information(
            "Reading {Topic:l}/{Partition}, to deliver from offset {Offset}", partition.Topic,
            partition.Partition.Value,
            start);
    }

    private void Take(ConsumeResult<byte[]?, byte[]?> result)
    {
        if (_partitions.GetValueOrDefault(result.TopicPartition) is not { IsReading: true } progress)
        {
            return;
        }

        progress.Next = result.Offset + (result.IsPartitionEOF ? 0 : 1);
        if (result.Message?.Value is not { } json)
        {
            return;
        }

        var isNew = result.Offset >= progress.DeliverFrom;
        if (AlertParser.Parse(json) is not { } alert)
        {
            if (isNew)
            {
                _log.Warning(
                    "Record {Place:l} is no alert, and is passed over", result.TopicPartitionOffset.ToString());
            }
        }
        else if ((_source.Detector is null || alert.Detector == _source.Detector)
            && _seen.Add(alert.Id, result.TopicPartition))
        {
            var notice = new Notice(alert, json, result.TopicPartitionOffset);
            if (isNew)
            {
                _waiting.Add(notice);
            }
            else
            {
                _receiver.Remember(notice);
            }
        }
    }

    private sealed class Progress
    {
        /// <summary>The largest there is until it is known.</summary>
        public long DeliverFrom { get; set; } = long.MaxValue;

        public long Next { get; set; }

        public long Committed { get; set; } = long.MaxValue;

        public bool IsReading { get; set; }
    }
}
