namespace Ldof.Core.Options;

/// <summary>Slides and intervals are aligned to the Unix epoch, so every worker cuts time at the same places.</summary>
internal static class Epoch
{
    /// <summary>The start of the period that holds a time. Both are in ticks.</summary>
    public static long Floor(long time, long period)
    {
        var into = (time - DateTime.UnixEpoch.Ticks) % period;
        return time - (into < 0 ? into + period : into);
    }
}
