namespace Ldof.Core.Options;

/// <summary>How event time is cut into intervals. All times are in ticks.</summary>
/// <param name="Grace">How long past its end an interval waits for records.</param>
internal sealed record IntervalOptions(long Every, long Grace)
{
    /// <summary>After this many empty intervals in a row, a key gives no points until it has an event again.</summary>
    public const int MostEmpty = 100;

    /// <summary>The same after a key's first interval. A key that is seen only once must not fill a window.</summary>
    public const int MostEmptyAtFirst = 10;

    /// <summary>How many intervals long the grace may be.</summary>
    public const int LongestGrace = 1000;

    /// <summary>Room for intervals ahead of the partition's time.</summary>
    public const int Spare = 16;

    public static TimeSpan UsualGrace => TimeSpan.FromSeconds(10);

    /// <summary>The most intervals that one key has open.</summary>
    public int MostOpen => (int)(Grace / Every) + Spare;

    /// <summary>The first interval that lies wholly within the calendar.</summary>
    public long Earliest => StartOf(Every - 1);

    /// <summary>Null without <c>--every</c>.</summary>
    public static IntervalOptions? Of(DetectorOptions options) => options.Every is { Ticks: var every }
        ? new(every, options.Grace?.Ticks ?? (long)Math.Min(UsualGrace.Ticks, (double)LongestGrace * every))
        : null;

    /// <summary>The start of the interval that holds a time.</summary>
    public long StartOf(long time) => Epoch.Floor(time, Every);

    /// <summary>The start of the earliest interval that is still open at this time of the partition.</summary>
    public long FirstOpenAt(long partitionTime) => StartOf(partitionTime - Grace);
}
