using Confluent.Kafka;
using Ldof.Core;
using Ldof.Kafka.Consuming;
using Ldof.Pipeline.Watching;

namespace Ldof.Kafka.Tools;

/// <summary>
/// Takes a reader through its topics from their beginning, in rounds that each go to the present end, and merges their
/// partitions into one order. It waits out any failure.
/// </summary>
/// <param name="read">Gives a record's meaning, null to pass it over, and its place in the order.</param>
internal sealed class TopicRounds<T>(TopicReader reader, Outages outages, Func<Fetched, (T? Item, long Order)> read)
    : IDisposable
    where T : class
{
    private const int MostBufferedBytes = 4 << 20;
    private const int RecordOverhead = 300;

    private static readonly TimeSpan RequestTimeout = TimeSpan.FromSeconds(5);

    private readonly Outage _outage = outages.Of(reader.Name);
    private readonly Dictionary<TopicPartition, Lane> _lanes = [];

    /// <summary>For each partition, the offset after the last record that has been handed on or passed over.</summary>
    public List<TopicPartitionOffset> Positions =>
    [
        .. _lanes.Where(lane => lane.Value.Position is not null)
            .Select(lane => new TopicPartitionOffset(lane.Key, lane.Value.Position!.Value)),
    ];

    public IEnumerable<T> ReadToEnd(CancellationToken stop)
    {
        while (!Attempt(StartAdded))
        {
            stop.WaitHandle.WaitOne(TimeSpan.FromSeconds(1));
            stop.ThrowIfCancellationRequested();
        }

        // What has come since the last round shows that a partition is no longer at its end.
        while (!stop.IsCancellationRequested && Attempt(() => Poll(TimeSpan.Zero)))
        {
        }

        while (true)
        {
            stop.ThrowIfCancellationRequested();
            if (_lanes.Values.Any(lane => lane is { Records.Count: 0, IsAtEnd: false }))
            {
                Attempt(() => Poll(TopicReader.PollWait));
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

    public void Dispose() => reader.Dispose();

    private long OrderOf(Lane lane) => (lane.Head ??= read(lane.Records.Peek())).Order;

    private bool Attempt(Func<bool> work)
    {
        try
        {
            return work();
        }
        catch (LdofException failed)
        {
            _outage.Report($"{failed.Message} It is tried again");
            return false;
        }
    }

    private bool StartAdded()
    {
        reader.StartAdded(RequestTimeout, (_, _) => Offset.Beginning).ForEach(added => _lanes[added] = new Lane());
        return true;
    }

    /// <summary>False if nothing came.</summary>
    private bool Poll(TimeSpan wait)
    {
        foreach (var (partition, lane) in _lanes)
        {
            reader.SetReading(partition, !lane.IsFull);
        }

        if (reader.Next(wait) is not { } fetched)
        {
            return false;
        }

        _lanes[fetched.Input].Add(fetched);
        return true;
    }

    private sealed class Lane
    {
        private long _bytes;

        public Queue<Fetched> Records { get; } = [];

        public (T? Item, long Order)? Head { get; set; }

        /// <summary>Until it is empty again, as each pause throws away what was prefetched.</summary>
        public bool IsFull { get; private set; }

        public bool IsAtEnd { get; private set; }

        public long? Position { get; private set; }

        public void Add(in Fetched fetched)
        {
            IsAtEnd = fetched.IsEnd;
            if (!IsAtEnd)
            {
                Records.Enqueue(fetched);
                _bytes += RecordOverhead + fetched.Record.Value.Count;
                IsFull = _bytes >= MostBufferedBytes;
            }
        }

        public T? Take()
        {
            var (fetched, item) = (Records.Dequeue(), Head?.Item);
            (Head, Position) = (null, fetched.NextOffset);
            _bytes -= RecordOverhead + fetched.Record.Value.Count;
            IsFull &= Records.Count > 0;
            return item;
        }
    }
}
