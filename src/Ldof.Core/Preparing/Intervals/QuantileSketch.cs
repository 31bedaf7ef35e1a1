using System.Runtime.InteropServices;
using Ldof.Core.State;

namespace Ldof.Core.Preparing.Intervals;

/// <summary>
/// A histogram whose buckets are the leading bits of a double, so each is narrow relative to its values. It starts
/// with all bits, which is exact, and gives up bits as it fills. A t-digest would bound the error of the rank and not
/// of the value, and HdrHistogram takes only positive integers of a known range.
/// </summary>
internal sealed class QuantileSketch : LoggedState, IAccumulator
{
    public const int ExactValues = 256;

    /// <summary>Enough for values that span 19 powers of ten at <see cref="UsualShift"/>.</summary>
    public const int MostBuckets = 4096;

    /// <summary>Leaves 6 bits of the fraction, so a bucket is at most 1/64 of its values wide.</summary>
    private const int UsualShift = 46;

    /// <summary>Leaves only the sign and the exponent, which always fit.</summary>
    private const int LargestShift = 52;

    private Dictionary<long, Bucket> _buckets = [];
    private int _shift;

    public override int Size => 3 * _buckets.Count;

    /// <summary>Between the two nearest values, as SQL's percentile_cont and NumPy have it.</summary>
    public double? Result(string function)
    {
        if (_buckets.Count == 0)
        {
            return null;
        }

        var sorted = Sorted();
        var hundredths = (Int128)(sorted.Sum(bucket => bucket.Count) - 1) * int.Parse(function[1..], provider: null);
        var (rank, rest) = Int128.DivRem(hundredths, 100);
        var below = ValueAt(sorted, (long)rank);
        return rest == 0 ? below : Between(below, ValueAt(sorted, (long)rank + 1), (int)rest / 100.0);
    }

    protected override void Include(double value)
    {
        Merge(new Bucket(1, value, value));
        while (_buckets.Count > (_shift == 0 ? ExactValues : MostBuckets))
        {
            var finer = _buckets.Values;
            _buckets = [];
            _shift = Math.Max(_shift + 1, UsualShift);
            foreach (var bucket in finer)
            {
                Merge(bucket);
            }
        }
    }

    protected override void SaveSnapshot(StateWriter state)
    {
        state.Write(_shift);
        state.Write(_buckets.Count);
        foreach (var bucket in Sorted())
        {
            state.Write(bucket.Count);
            state.Write([bucket.Min, bucket.Max]);
        }
    }

    protected override void LoadSnapshot(StateReader state)
    {
        _buckets = [];
        _shift = (int)state.ReadNumber(LargestShift);
        for (var left = state.ReadNumber(MostBuckets); left > 0; left--)
        {
            var count = state.ReadNumber(long.MaxValue / (2 * MostBuckets));
            var bucket = new Bucket(count, state.ReadFinite(), state.ReadFinite());
            StateReader.Require(
                bucket.Count > 0 && bucket.Min <= bucket.Max && KeyOf(bucket.Min) == KeyOf(bucket.Max),
                "a histogram has an impossible bucket");
            Merge(bucket);
        }
    }

    /// <summary>A bucket's values count as evenly spread, so a quantile moves smoothly and not in steps.</summary>
    private static double ValueAt(Bucket[] sorted, long rank)
    {
        var index = 0;
        for (; rank >= sorted[index].Count; index++)
        {
            rank -= sorted[index].Count;
        }

        var (count, min, max) = sorted[index];
        return count == 1 ? min : Between(min, max, (double)rank / (count - 1));
    }

    private static double Between(double low, double high, double part) =>
        Math.Clamp((low * (1 - part)) + (high * part), low, high);

    private Bucket[] Sorted()
    {
        Bucket[] buckets = [.. _buckets.Values];
        Array.Sort(Array.ConvertAll(buckets, bucket => bucket.Min), buckets);
        return buckets;
    }

    /// <summary>Adding 0 turns -0 into 0.</summary>
    private long KeyOf(double value) => BitConverter.DoubleToInt64Bits(value + 0.0) >> _shift;

    private void Merge(Bucket added)
    {
        ref var bucket = ref CollectionsMarshal.GetValueRefOrAddDefault(_buckets, KeyOf(added.Min), out var exists);
        bucket = exists
            ? new Bucket(bucket.Count + added.Count, Math.Min(bucket.Min, added.Min), Math.Max(bucket.Max, added.Max))
            : added;
    }

    private readonly record struct Bucket(long Count, double Min, double Max);
}
