using System.Numerics;

namespace Ldof.Core.Keys;

/// <summary>
/// Chooses which key to forget, by event counts alone, so that every run chooses alike. Idle keys go first, and a key
/// with a long history is given longer: keys are in tiers by 2, 4, ... 64 or more events, and each tier may be idle
/// twice as long as the one below. Keys with one event, and those with none yet, each have a limit of their own, so a
/// flood of one-off keys pushes out only its like.
/// </summary>
internal sealed class EvictionOrder(int maxKeys)
{
    public const int Tiers = TopTier + 1;

    /// <summary>With a small limit on keys, a real key still needs its first event kept until its second.</summary>
    private const int FewestNewcomers = 10_000;

    private const int FirstWithWindow = 2;
    private const int TopTier = 7;

    private readonly int _maxNewcomers = Math.Max(maxKeys, FewestNewcomers);

    private readonly LinkedList<KeyState>[] _tiers =
        [.. Enumerable.Range(0, Tiers).Select(_ => new LinkedList<KeyState>())];

    public int Windows { get; private set; }

    public static int TierOf(KeyState key) =>
        Math.Min(64 - BitOperations.LeadingZeroCount((ulong)(key.Events - key.Empty)), TopTier);

    /// <summary>How many keys a tier has. Other threads may read this as an estimate.</summary>
    public int In(int tier) => _tiers[tier].Count;

    /// <summary>Makes the key the most recently used of the tier that its events have earned.</summary>
    public void Touch(KeyState key)
    {
        var node = key.RecencyNode ??= new LinkedListNode<KeyState>(key);
        var tier = TierOf(key);
        if (_tiers[tier].Last != node)
        {
            Remove(key);
            _tiers[tier].AddLast(node);
            Windows += tier >= FirstWithWindow ? 1 : 0;
        }
    }

    public void Remove(KeyState key)
    {
        if (key.RecencyNode is { List: { } tier } node)
        {
            tier.Remove(node);
            Windows -= tier != _tiers[0] && tier != _tiers[1] ? 1 : 0;
        }
    }

    /// <summary>The next key to forget; null while the limits hold.</summary>
    public KeyState? Surplus(long now)
    {
        for (var tier = 0; tier < FirstWithWindow; tier++)
        {
            if (_tiers[tier].Count > _maxNewcomers)
            {
                return _tiers[tier].First!.Value;
            }
        }

        KeyState? stalest = null;
        var worst = -1L;
        for (var tier = FirstWithWindow; tier <= TopTier && Windows > maxKeys; tier++)
        {
            if (_tiers[tier].First?.Value is { } oldest && (now - oldest.LastSeen) << (TopTier - tier) > worst)
            {
                stalest = oldest;
                worst = (now - oldest.LastSeen) << (TopTier - tier);
            }
        }

        return stalest;
    }
}
