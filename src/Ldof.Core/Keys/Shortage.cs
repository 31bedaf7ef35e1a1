using Ldof.Core.Options;

namespace Ldof.Core.Keys;

/// <summary>
/// Which keys must go for lack of memory: all below a tier of <see cref="EvictionOrder"/>, and the newest of that tier.
/// They are the smallest, so a share of the keys frees at most that share of the memory, and may have to be repeated.
/// </summary>
internal sealed class Shortage
{
    private readonly int _tier;
    private readonly double _shareOfTier;

    private Shortage(double share, int tier, double shareOfTier) =>
        (Share, _tier, _shareOfTier) = (share, tier, shareOfTier);

    public double Share { get; }

    /// <param name="keys">How many there are in each tier.</param>
    public static Shortage Of(double share, long[] keys)
    {
        var (tier, left) = (0, share * keys.Sum());
        for (; tier < keys.Length - 1 && left > keys[tier]; tier++)
        {
            left -= keys[tier];
        }

        return new Shortage(share, tier, left / Math.Max(1, keys[tier]));
    }

    /// <summary>The same share of keys that no table has counted.</summary>
    public Shortage Among(IEnumerable<KeyState> keys)
    {
        var tiers = keys.CountBy(EvictionOrder.TierOf).ToDictionary();
        return Of(Share, [.. Enumerable.Range(0, EvictionOrder.Tiers).Select(tier => tiers.GetValueOrDefault(tier))]);
    }

    /// <summary>Never a stream without keys, or a group of peers, as each stands for all its events.</summary>
    public List<KeyState> Pick(IEnumerable<KeyState> keys)
    {
        var byTier = keys.Where(key => key.Handle.Name is { } name && !PeerGroups.IsGroup(name))
            .ToLookup(key => EvictionOrder.TierOf(key).CompareTo(_tier));
        var newest = byTier[0].OrderByDescending(key => key.Handle.Id);
        return [.. byTier[-1], .. newest.Take((int)Math.Ceiling(_shareOfTier * byTier[0].Count()))];
    }
}
