namespace Ldof.Core.Exact;

/// <summary>The clock's reading at each point of a time window. Readings never decrease along the window.</summary>
internal sealed class Timeline(long start)
{
    private readonly SequenceLog<long> _times = new(start);

    public long this[long sequence] => _times[sequence];

    public void Append(long now)
    {
        // The clock went back, so the points stamped later than it were stamped wrongly.
        for (var sequence = _times.End - 1; sequence >= _times.Start && _times[sequence] > now; sequence--)
        {
            _times[sequence] = now;
        }

        _times.Append(now);
    }

    /// <summary>The first point later than the time, or the end if none is.</summary>
    public long FirstAfter(long time)
    {
        var low = _times.Start;
        var high = _times.End;
        while (low < high)
        {
            var middle = low + ((high - low) / 2);
            if (_times[middle] > time)
            {
                high = middle;
            }
            else
            {
                low = middle + 1;
            }
        }

        return low;
    }

    public void DropBefore(long sequence) => _times.DropBefore(sequence);
}
