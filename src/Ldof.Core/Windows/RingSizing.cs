using System.Runtime.CompilerServices;
using Ldof.Core.Numerics;
using Ldof.Core.Search;

namespace Ldof.Core.Windows;

/// <summary>
/// Decides how large a window's ring is. Beyond the window's own points it needs slack for those that have left but
/// are still read by views in flight: a few for most keys, thousands for a hot one.
/// </summary>
internal struct RingSizing(int expectedMax)
{
    private long _appended;
    private long _reviewAt;
    private int _peakInUse;
    private int _peakCount;

    /// <summary>The slots for a window of so many points that is not hot.</summary>
    public static int Snug(int count) => count + (count / 32) + 8;

    /// <summary>Called before each append: the capacity to move to, or 0 to stay.</summary>
    /// <param name="count">The window's points, with the new one.</param>
    /// <param name="inUse">The same, and those that only views still read.</param>
    [MethodImpl(Hot.Inline)]
    public int Resize(int capacity, int count, int inUse)
    {
        _appended++;
        _peakInUse = Math.Max(_peakInUse, inUse);
        _peakCount = Math.Max(_peakCount, count);
        var due = inUse > capacity || _appended >= _reviewAt || count < _peakCount / 4;
        return due ? Review(capacity, count, inUse) : 0;
    }

    private int Review(int capacity, int count, int inUse)
    {
        var wanted = inUse > capacity ? Grown(capacity, count, inUse)
            : count < _peakCount / 4 ? Snug(2 * count)
            : capacity > Snug(_peakInUse) * 3L / 2 ? Snug(_peakInUse)
            : 0;
        _reviewAt = _appended + (4L * Math.Max(capacity, wanted)) + Group.Size;
        _peakInUse = 0;
        _peakCount = count;
        return wanted;
    }

    private readonly int Grown(int capacity, int count, int inUse)
    {
        if (count <= expectedMax && count > capacity * 3L / 4)
        {
            // Still filling. The last step is a long one, as every outgrown ring is garbage to collect.
            var full = Snug(expectedMax);
            return count > Math.Max(expectedMax / 4, Group.Size) ? full : Math.Min(2 * count, full);
        }

        // Slack has to be earned by traffic, or one burst would leave every key of a sorted file with a hot key's ring.
        return Math.Max(Snug(count), count + (int)Math.Min(2L * (inUse - count), _appended / 8));
    }
}
