namespace Ldof.Core.Expressions;

/// <summary>What a metric's raw value is.</summary>
internal enum MetricType
{
    Gauge,
    Counter,

    /// <summary>
    /// A counter, or already its rate: collectd sends either and does not say which. Only a rate has fractions.
    /// </summary>
    Derive,

    /// <summary>The count of a histogram whose buckets only grow.</summary>
    Histogram,
}

/// <summary>Buckets as pairs of numbers, in rising order: an upper bound, and how many lie at or below it.</summary>
internal static class Histograms
{
    public const int MostBuckets = 256;

    /// <summary>The quantile that is watched. A higher one is mostly chance where few are counted.</summary>
    public const double Share = 0.9;

    /// <summary>
    /// Interpolates within the bucket, as Prometheus does. Beyond the last bound it is that bound, and of nothing
    /// there is none.
    /// </summary>
    /// <param name="count">How many have come since the earlier buckets, whose bounds may be others.</param>
    public static double? Quantile(double count, ReadOnlySpan<double> buckets, ReadOnlySpan<double> earlier)
    {
        if (count <= 0 || buckets.Length < 2)
        {
            return null;
        }

        var rank = Share * count;
        var (lower, below, before) = (Math.Min(0, buckets[0]), 0.0, 0.0);
        for (; buckets is [var bound, var total, ..]; buckets = buckets[2..])
        {
            for (; earlier is [var old, var counted, ..] && old <= bound; earlier = earlier[2..])
            {
                before = counted;
            }

            if (total - before >= rank)
            {
                var quantile = double.Lerp(lower, bound, (rank - below) / (total - before - below));
                return double.IsFinite(quantile) ? quantile : bound;
            }

            (lower, below) = (bound, total - before);
        }

        return lower;
    }
}
