namespace Ldof.Kafka.Merging;

/// <summary>
/// A merged topic has an offset in each partition. Their sum serves as its one offset, so that it is saved, resumed and
/// reset like any partition. This finds the offsets behind a sum. Any thread may call.
/// </summary>
/// <param name="ends">Where the partitions ended when the topic was taken over.</param>
internal sealed class MergedOffsets(long[] ends)
{
    private readonly SortedList<long, long[]> _known = new() { [0] = new long[ends.Length], [ends.Sum()] = ends };

    public int Partitions => ends.Length;

    /// <summary>Since they were saved, a partition may have been added, or cut short.</summary>
    public void RememberSaved(long sum, IReadOnlyList<long>? offsets)
    {
        if (offsets is not null)
        {
            lock (_known)
            {
                _known[sum] = [.. ends.Select((end, p) => Math.Clamp(offsets.ElementAtOrDefault(p), 0, end))];
            }
        }
    }

    /// <param name="saved">Nothing before this sum is asked for again.</param>
    public void RememberReached(long sum, IReadOnlyList<long> offsets, long saved)
    {
        lock (_known)
        {
            _known[sum] = [.. offsets];
            while (_known.Count > 1 && _known.Keys[1] <= saved)
            {
                _known.RemoveAt(0);
            }
        }
    }

    /// <summary>
    /// A sum that is not known, as where --rebuild-limit cuts, lies in proportion between two that are.
    /// </summary>
    public long[] At(long sum)
    {
        lock (_known)
        {
            var (lowSum, low) = _known.LastOrDefault(known => known.Key <= sum, _known.First());
            var (highSum, high) = _known.FirstOrDefault(known => known.Key >= sum, _known.Last());
            var share = highSum == lowSum ? 0 : (double)(sum - lowSum) / (highSum - lowSum);
            return [.. low.Zip(high, (from, to) => from + (long)(share * (to - from)))];
        }
    }
}
