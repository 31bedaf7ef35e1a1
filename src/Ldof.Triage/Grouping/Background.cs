namespace Ldof.Triage.Grouping;

/// <summary>How many incidents usually open in one window, and whether more than that can be chance.</summary>
internal sealed class Background(Circle fleet, long window)
{
    private const int LongWindows = 288;
    private const int RecentWindows = 12;

    /// <summary>With fewer, a busy fleet cannot be told from a storm, and counts as one.</summary>
    private const int FewestWindows = 3;

    /// <summary>How many groups a day chance alone may make.</summary>
    private const double ChanceGroupsPerDay = 2;

    /// <summary>A real fleet's rate swings more than chance explains, so a crowd is also this many times it.</summary>
    private const double LeastExcess = 2;

    private (long Index, double Rate)? _known;

    /// <summary>The mean of the earlier windows without their storms, or the recent median if that is higher.</summary>
    public double RateAt(long time)
    {
        var index = time / window;
        if (_known?.Index != index)
        {
            _known = (index, Measure(index));
        }

        return _known.Value.Rate;
    }

    /// <summary>Whether so many neighbours, where so many are expected, are too rare to be chance.</summary>
    public bool IsCrowd(int neighbours, double expected, double rate) =>
        neighbours >= LeastExcess * expected
        && AtLeast(neighbours, expected) * rate * TimeSpan.TicksPerDay / window <= ChanceGroupsPerDay;

    /// <summary>A close upper bound on Poisson's tail, for a count above the mean.</summary>
    private static double AtLeast(int count, double mean)
    {
        var logFactorial = (count * (Math.Log(count) - 1)) + (Math.Log(Math.Tau * count) / 2) + (1 / (12.0 * count));
        return Math.Exp((count * Math.Log(mean)) - mean - logFactorial) / (1 - (mean / (count + 1)));
    }

    private double Measure(long index)
    {
        var windows = fleet.Count == 0 ? 0 : (int)Math.Clamp(index - (fleet[0].OpenedAt / window), 0, LongWindows);
        if (windows < FewestWindows)
        {
            return 0;
        }

        int[] edges = [.. Enumerable.Range(0, windows + 1).Select(back => fleet.CountBefore((index - back) * window))];
        var counts = edges.Zip(edges.Skip(1), (end, start) => end - start).ToList();
        var mostWithoutStorm = (2 * Quantile(counts, 0.75)) + 2;
        return Math.Max(
            counts.Average(count => Math.Min(count, mostWithoutStorm)), Quantile([.. counts.Take(RecentWindows)], 0.5));
    }

    private static int Quantile(List<int> counts, double share) =>
        counts.Order().ElementAt((int)((counts.Count - 1) * share));
}
