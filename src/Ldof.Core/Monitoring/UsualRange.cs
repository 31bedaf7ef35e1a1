namespace Ldof.Core.Monitoring;

/// <summary>What a feature was at this time on earlier days, or in earlier weeks.</summary>
/// <param name="Periods">How many of them had events at this time.</param>
/// <param name="Low">Most of them went this low, and at least two. <paramref name="High"/> is its mirror.</param>
/// <param name="RareLow">About a third of them went this low. <paramref name="RareHigh"/> is its mirror.</param>
internal readonly record struct UsualRange(
    int Periods, double Median, double Low, double High, double RareLow, double RareHigh)
{
    /// <summary>One earlier day may have been the odd one, so a season counts from the third.</summary>
    public bool IsKnown => Periods >= 2;

    /// <summary>From each period's low, mean and high, which it sorts.</summary>
    public static UsualRange Of(Span<double> lows, Span<double> means, Span<double> highs)
    {
        var count = means.Length;
        if (count == 0)
        {
            return default;
        }

        lows.Sort();
        means.Sort();
        highs.Sort();
        var most = count / 2;
        var some = (count - 1) * 3 / 10;
        var median = (means[(count - 1) / 2] + means[count / 2]) / 2;
        return new UsualRange(count, median, lows[most], highs[^(most + 1)], lows[some], highs[^(some + 1)]);
    }

    public double Edge(int sign, bool rare)
    {
        if (rare)
        {
            return sign > 0 ? RareHigh : RareLow;
        }

        return sign > 0 ? High : Low;
    }
}
