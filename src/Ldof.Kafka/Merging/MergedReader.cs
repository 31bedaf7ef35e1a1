using Confluent.Kafka;
using Ldof.Core;
using Ldof.Core.Batches;
using Ldof.Formats.Events;
using Ldof.Kafka.Clients;
using Ldof.Kafka.Consuming;
using Ldof.Pipeline;

namespace Ldof.Kafka.Merging;

/// <summary>
/// Reads all of a topic's partitions in time order, with a consumer that is no member of the group. A partition whose
/// buffer is full is paused, so one that is hours ahead costs no more memory than the others.
/// </summary>
internal sealed class MergedReader : IDisposable
{
    private const int MostInOnePoll = 4096;

    private readonly string _topic;
    private readonly OwnedPartition _whole;
    private readonly PipelineSetup _setup;
    private readonly IRecordDecoder? _times;
    private readonly IConsumer<byte[]?, byte[]?> _consumer;
    private readonly RecordPoller _poller;
    private readonly TimeOrderMerge _merge;
    private readonly EndsWatch _ends;
    private readonly FetchFailures _failures;
    private readonly bool[] _paused;
    private Fetched? _undecoded;
    private bool _wentBack;

    public MergedReader(
        string topic, OwnedPartition whole, WorkerOptions options, PipelineSetup setup, KafkaClients clients)
    {
        var merged = options.Merged[topic];
        var offsets = whole.Merged!;
        _topic = topic;
        _whole = whole;
        _setup = setup;
        _times = merged.NewTimeDecoder?.Invoke();
        _merge = new TimeOrderMerge([.. whole.Changes.Select(sum => (sum, offsets.At(sum)))]);
        _paused = new bool[offsets.Partitions];
        _failures = new FetchFailures(clients.Outages);
        _ends = new EndsWatch(clients, options.Group, topic, offsets.Partitions, merged.Grace, whole.Owned);
        _consumer = clients.Consumer(options.Group);
        _poller = new RecordPoller(_consumer, clients.Properties.ReadsHeaders);
        _consumer.Assign(_merge.Offsets.Select((offset, p) => new TopicPartitionOffset(topic, p, offset)));
    }

    /// <summary>The merged topic's next offset.</summary>
    public long Sum => _merge.Sum;

    public IReadOnlyList<long> Offsets => _merge.Offsets;

    /// <summary>The sum of the partitions' ends; null while unknown.</summary>
    public long? End => _ends.Latest?.Sum();

    /// <summary>The topic has gained partitions or lost records, so it must be taken over afresh.</summary>
    public bool IsOutdated => _wentBack || _ends.HasGrown;

    /// <summary>Whether the brokers have just confirmed that there is nothing more to read.</summary>
    public bool IsAtEnd => _ends.Age < TimeSpan.FromSeconds(2) && _ends.Latest is { } ends
        && _merge.Buffers.Zip(ends).All(each => each.First.IsEmpty && each.First.Fetched >= each.Second);

    /// <summary>Moves records into the queue until it has a batch ready, or none may go.</summary>
    /// <param name="wait">For a record to be fetched, if none may go at once.</param>
    public void Poll(BatchQueue queue, TimeSpan wait)
    {
        if (_ends.Running.IsFaulted)
        {
            _ends.Running.GetAwaiter().GetResult();
        }

        try
        {
            if (!Release(queue))
            {
                Fetch(wait);
                if (!Release(queue))
                {
                    queue.Close();
                }
            }

            ResumeThoseWithRoom();
        }
        catch (RegistryUnavailableException away)
        {
            _setup.Decoders.Registry.Report(away.Message);
            Thread.Sleep(wait);
        }
        catch (KafkaException failed) when (!failed.Error.IsFatal)
        {
            if (failed is ConsumeException { ConsumerRecord: { Topic: not null } source })
            {
                _failures.Report(source.TopicPartition, failed.Error, _whole.Owned);
            }
        }
    }

    /// <summary>Off the polling thread, as a client takes its time to close while a broker is away.</summary>
    public void Dispose() => OwnThread.Run(_consumer.Dispose);

    /// <summary>True if the queue has a batch ready.</summary>
    private bool Release(BatchQueue queue)
    {
        var ends = _ends.Known;
        while (!queue.HasReady && _merge.Next(ends) is >= 0 and var partition)
        {
            var start = _merge.Sum;
            var record = _merge.Take(partition);
            var position = RecordSource.Merged(partition, record.Position);
            queue.Add(_whole, record with { Position = position }, start, _merge.Sum);
        }

        return queue.HasReady;
    }

    private void Fetch(TimeSpan wait)
    {
        if (_undecoded is { } undecoded)
        {
            Add(undecoded);
            _setup.Decoders.Registry.End();
        }

        for (var i = 0; i < MostInOnePoll && _poller.TryPoll(i == 0 ? wait : TimeSpan.Zero, out var fetched); i++)
        {
            _failures.Recover(fetched);
            Add(fetched);
        }
    }

    private void Add(in Fetched fetched)
    {
        var buffer = _merge.Buffers[fetched.Partition];
        _wentBack |= fetched.Offset < buffer.Fetched;
        if (_wentBack)
        {
            return;
        }

        // Kept until its time is known, which may have to wait for the schema registry.
        _undecoded = fetched;
        var time = fetched.IsEnd ? 0 : TimeOf(fetched.Record);
        _undecoded = null;
        if (fetched.Offset > buffer.Fetched && buffer.Fetched > 0)
        {
            RecordIntake.WarnOfDeleted(_consumer, new(fetched.Input, fetched.Offset), buffer.Fetched, _setup.Log);
        }

        if (fetched.IsEnd)
        {
            buffer.Fetched = fetched.Offset;
            return;
        }

        buffer.Add(new TimedRecord(fetched.Record, time));
        if (buffer.IsFull && !_paused[fetched.Partition])
        {
            _consumer.Pause([fetched.Input]);
            _paused[fetched.Partition] = true;
        }
    }

    private long TimeOf(in RawRecord record)
    {
        if (_times is null)
        {
            return (record.Timestamp * TimeSpan.TicksPerMillisecond) ?? -1;
        }

        using var read = new Observations(context: null, capacity: 1);
        _times.Decode(record, [read]);
        return read.Events is [{ Origin.Time: { } time }, ..] ? time : -1;
    }

    private void ResumeThoseWithRoom()
    {
        for (var p = 0; p < _paused.Length; p++)
        {
            if (_paused[p] ? _merge.Buffers[p].HasRoom : _failures.IsDueForRetry(new TopicPartition(_topic, p)))
            {
                // Pausing throws away what was prefetched.
                _consumer.Seek(new TopicPartitionOffset(_topic, p, _merge.Buffers[p].Fetched));
                _consumer.Resume([new TopicPartition(_topic, p)]);
                _paused[p] = false;
            }
        }
    }
}
