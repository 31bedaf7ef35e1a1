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

    private readonly OwnedPartition _whole;
    private readonly PipelineSetup _setup;
    private readonly IRecordDecoder? _times;
    private readonly IConsumer<byte[]?, byte[]?> _consumer;
    private readonly RecordPoller _poller;
    private readonly TimeOrderMerge _merge;
    private readonly EndsWatch _ends;
    private readonly FetchFailures _failures;
    private readonly PartitionCursor[] _cursors;
    private Fetched? _undecoded;

    public MergedReader(
        string topic, OwnedPartition whole, WorkerOptions options, PipelineSetup setup, KafkaClients clients)
    {
        var merged = options.Merged[topic];
        var offsets = whole.Merged!;
        _whole = whole;
        _setup = setup;
        _times = merged.NewTimeDecoder?.Invoke();
        _merge = new TimeOrderMerge([.. whole.Changes.Select(sum => (sum, offsets.At(sum)))]);
        _failures = new FetchFailures(clients.Outages);
        _ends = new EndsWatch(clients, options.Group, topic, offsets.Partitions, merged.Grace, whole.Owned);
        _consumer = clients.Consumer(options.Group);
        _poller = new RecordPoller(_consumer);
        _cursors = [.. _merge.Offsets.Select((_, p) => new PartitionCursor(new(topic, p)))];
        _consumer.Assign(_merge.Offsets.Select((offset, p) => new TopicPartitionOffset(topic, p, offset)));
    }

    /// <summary>The merged topic's next offset.</summary>
    public long Sum => _merge.Sum;

    public IReadOnlyList<long> Offsets => _merge.Offsets;

    /// <summary>The sum of the partitions' ends; null while unknown.</summary>
    public long? End => _ends.Latest?.Sum();

    public int Partitions => _cursors.Length;

    /// <summary>A partition has lost records, so the topic must be taken over afresh.</summary>
    public bool WentBack { get; private set; }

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

            _merge.PassGaps();
            ReadThoseWithRoom();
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
            if (_cursors[fetched.Partition].IsReading)
            {
                Add(fetched);
            }
        }
    }

    private void Add(in Fetched fetched)
    {
        var (buffer, cursor) = (_merge.Buffers[fetched.Partition], _cursors[fetched.Partition]);
        WentBack |= fetched.Offset < buffer.Fetched;
        if (WentBack)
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
        if (buffer.IsFull)
        {
            cursor.SetReading(wanted: false, _consumer);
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

    private void ReadThoseWithRoom()
    {
        // A seek would fetch the record that waits for its time a second time.
        for (var p = 0; p < _cursors.Length && _undecoded is null; p++)
        {
            var (buffer, cursor) = (_merge.Buffers[p], _cursors[p]);
            cursor.NextOffset = buffer.Fetched;
            cursor.SetReading(
                (cursor.IsReading || buffer.HasRoom) && !_failures.IsDueForRetry(cursor.Partition), _consumer);
        }
    }
}
