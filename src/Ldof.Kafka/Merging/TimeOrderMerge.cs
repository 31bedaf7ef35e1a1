using Ldof.Formats.Events;

namespace Ldof.Kafka.Merging;

/// <summary>Where each partition ends now, and where it ended at least the grace before that.</summary>
internal sealed record KnownEnds(long[] Now, long[] BeforeGrace);

/// <summary>
/// Picks the earliest of the partitions' next records, and of equal ones that of the lowest partition. While a
/// partition has none at hand, a record goes only once it is older than the grace and that partition is read to its
/// end.
/// </summary>
internal sealed class TimeOrderMerge
{
    private const long BufferedBytes = 48 << 20;

    /// <summary>A fetch brings up to 1 MB of a partition, and to pause sooner would throw most of it away.</summary>
    private const long LeastBytesEach = 2 << 20;

    private readonly Queue<(long Sum, long[] Offsets)> _stops;
    private readonly long[] _offsets;

    /// <param name="stops">
    /// The offsets at which a detector starts to read or to alert, by their sums, from the first on. The merge passes
    /// through each exactly, even if the records before it were once merged in another order.
    /// </param>
    public TimeOrderMerge(IReadOnlyList<(long Sum, long[] Offsets)> stops)
    {
        _offsets = [.. stops[0].Offsets.Select((_, partition) => stops.Min(stop => stop.Offsets[partition]))];
        _stops = new(stops.Skip(1));
        Sum = stops[0].Sum;
        var mostBytes = Math.Max(BufferedBytes / _offsets.Length, LeastBytesEach);
        Buffers = [.. _offsets.Select(start => new PartitionBuffer(start, mostBytes))];
    }

    public PartitionBuffer[] Buffers { get; }

    /// <summary>In each partition, the offset after all that was taken or passed.</summary>
    public IReadOnlyList<long> Offsets => _offsets;

    /// <summary>Of those offsets. It reaches that of a stop just when they do.</summary>
    public long Sum { get; private set; }

    /// <summary>The partition whose record is next; -1 while none may go.</summary>
    /// <param name="ends">Null until they have been watched for the grace.</param>
    public int Next(KnownEnds? ends)
    {
        while (_stops.TryPeek(out var stop))
        {
            if (NextBefore(stop.Offsets) is { } next)
            {
                return next;
            }

            for (var p = 0; p < _offsets.Length; p++)
            {
                _offsets[p] = Math.Max(_offsets[p], stop.Offsets[p]);
            }

            _stops.Dequeue();
            Sum = _stops.Count > 0 ? stop.Sum : Math.Max(stop.Sum, _offsets.Sum());
        }

        var earliest = Earliest(before: null);
        return earliest < 0 ? -1 : Confirm(earliest, ends);
    }

    public RawRecord Take(int partition)
    {
        var record = Buffers[partition].Take();
        Sum += record.Position + 1 - _offsets[partition];
        Sum = _stops.TryPeek(out var stop) ? Math.Min(Sum, stop.Sum - 1) : Sum;
        _offsets[partition] = record.Position + 1;
        return record;
    }

    /// <summary>Passes the offsets that hold no record, such as the marker that ends a transaction.</summary>
    public void PassGaps()
    {
        for (var p = 0; p < _offsets.Length && _stops.Count == 0; p++)
        {
            if (Buffers[p] is { IsEmpty: true, Fetched: var fetched } && fetched > _offsets[p])
            {
                Sum += fetched - _offsets[p];
                _offsets[p] = fetched;
            }
        }
    }

    /// <summary>Null once the stop is reached. All that lies before it is on the broker, so no grace applies.</summary>
    private int? NextBefore(long[] stop)
    {
        for (var p = 0; p < Buffers.Length; p++)
        {
            if (Buffers[p].Fetched < stop[p] && !Buffers[p].HasFullLookahead)
            {
                return -1;
            }
        }

        var earliest = Earliest(stop);
        for (var p = 0; p < Buffers.Length && earliest >= 0; p++)
        {
            if (IsFarAhead(p, earliest) && Buffers[p].HeadOffset < stop[p] && Buffers[p].HasWrongHead)
            {
                return p;
            }
        }

        return earliest < 0 ? null : earliest;
    }

    private int Earliest(long[]? before)
    {
        var earliest = -1;
        for (var p = 0; p < Buffers.Length; p++)
        {
            if (!Buffers[p].IsEmpty && (before is null || Buffers[p].HeadOffset < before[p])
                && (earliest < 0 || Buffers[p].HeadTime < Buffers[earliest].HeadTime))
            {
                earliest = p;
            }
        }

        return earliest;
    }

    /// <summary>
    /// The earliest, unless a record that is not at hand may come before it, or a wrong one must go first.
    /// </summary>
    private int Confirm(int earliest, KnownEnds? ends)
    {
        var next = earliest;
        for (var p = 0; p < Buffers.Length; p++)
        {
            var buffer = Buffers[p];
            var isFarAhead = IsFarAhead(p, earliest);
            var isUndecided = buffer.IsEmpty || (isFarAhead && !buffer.HasFullLookahead);
            if (isUndecided && (ends is null || buffer.Fetched < ends.Now[p]
                || Buffers[earliest].HeadOffset >= ends.BeforeGrace[earliest]))
            {
                return -1;
            }

            next = next == earliest && isFarAhead && buffer.HasWrongHead ? p : next;
        }

        return next;
    }

    private bool IsFarAhead(int partition, int earliest) => !Buffers[partition].IsEmpty
        && Buffers[earliest].HeadTime >= 0
        && Buffers[partition].HeadTime - Buffers[earliest].HeadTime > PartitionBuffer.FarAhead;
}
