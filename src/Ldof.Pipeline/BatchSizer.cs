using Ldof.Core.Batches;

namespace Ldof.Pipeline;

/// <summary>Says how many records make a good number of events for the next batch. No result depends on it.</summary>
internal sealed class BatchSizer
{
    /// <summary>
    /// Enough to hide the cost of messages. More would make a hot key's window hold more for its views.
    /// </summary>
    private const int UsualSize = 2048;

    /// <summary>With many keys, for each to have several events in a batch. See <see cref="KeyOrder"/>.</summary>
    private const int LargeSize = 8192;

    private const int EventsPerKey = 8;

    /// <summary>Keeps a drain quick when scoring is slow.</summary>
    private static readonly TimeSpan ScoringTime = TimeSpan.FromMilliseconds(50);

    private volatile int _next = 64;

    public int Next => _next;

    /// <param name="limit">The records that the batch might have had.</param>
    /// <param name="mostKeys">How many keys memory has room for, should all their windows grow at once.</param>
    public void Scored(int records, int limit, int events, int keys, long mostKeys, TimeSpan elapsed)
    {
        if (records > 0 && (elapsed > ScoringTime || records * 2 >= limit || events > LargeSize || keys > mostKeys))
        {
            var affordable = Math.Min(records * (ScoringTime / elapsed), 2.0 * limit);
            var wanted = Math.Clamp(keys * EventsPerKey, UsualSize, LargeSize) * records / Math.Max(records, events);
            var fitting = (double)records * mostKeys / Math.Max(1, keys);
            _next = (int)Math.Max(1, Math.Min(Math.Min(affordable, fitting), wanted));
        }
    }
}
