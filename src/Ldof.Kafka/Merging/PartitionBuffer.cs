using Ldof.Formats.Events;

namespace Ldof.Kafka.Merging;

/// <param name="Time">UTC ticks; the least there is for a record without a time, which then waits for nothing.</param>
internal readonly record struct TimedRecord(RawRecord Record, long Time);

/// <summary>The records of one partition that have been fetched and wait for their turn.</summary>
internal sealed class PartitionBuffer(long start, long mostBytes)
{
    /// <summary>A record that is this far ahead of most of those behind it has a wrong timestamp.</summary>
    public const long FarAhead = TimeSpan.TicksPerHour;

    private const int Lookahead = 100;
    private const int BytesPerRecord = 100;

    private readonly Queue<TimedRecord> _records = [];
    private long _bytes;
    private (int Judges, bool IsWrong) _verdict;

    /// <summary>The offset after all that has been fetched.</summary>
    public long Fetched { get; set; } = start;

    public bool IsEmpty => _records.Count == 0;

    public long HeadOffset { get; private set; }

    public long HeadTime { get; private set; }

    public bool IsFull => _bytes > mostBytes;

    public bool HasRoom => _bytes < mostBytes / 2;

    /// <summary>Whether more records could not change <see cref="HasWrongHead"/>.</summary>
    public bool HasFullLookahead => _records.Count > Lookahead || !HasRoom;

    /// <summary>Such a record would hold its partition up until the others had reached its time.</summary>
    public bool HasWrongHead
    {
        get
        {
            var judges = Math.Min(_records.Count - 1, Lookahead);
            if (judges != _verdict.Judges)
            {
                var times = _records.Skip(1).Take(judges).Select(each => each.Time).Where(time => time >= 0).ToList();
                _verdict = (judges, 2 * times.Count(time => HeadTime - time > FarAhead) > times.Count);
            }

            return _verdict.IsWrong;
        }
    }

    public void Add(in TimedRecord record)
    {
        _records.Enqueue(record);
        _bytes += SizeOf(record);
        Fetched = record.Record.Position + 1;
        if (_records.Count == 1)
        {
            NoteHead();
        }
    }

    public RawRecord Take()
    {
        var head = _records.Dequeue();
        _bytes -= SizeOf(head);
        if (!IsEmpty)
        {
            NoteHead();
        }

        return head.Record;
    }

    private static int SizeOf(in TimedRecord each) =>
        BytesPerRecord + each.Record.Value.Count + (each.Record.Key?.Length ?? 0);

    private void NoteHead()
    {
        var head = _records.Peek();
        HeadOffset = head.Record.Position;
        HeadTime = head.Time;
        _verdict = default;
    }
}
