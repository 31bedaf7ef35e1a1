using Ldof.Core.Options;
using Ldof.Core.State;

namespace Ldof.Core.Preparing.Intervals;

/// <summary>
/// Bounds the empty points that a few records can bring about, as when time jumps and many keys each have a run of
/// them. Records earn the points, and not batches or seconds, so that every run skips the same ones.
/// </summary>
internal sealed class EmptyIntervalBudget : ISavedState
{
    public const int Most = 100_000;

    private long _spent;

    public static PartitionSection<EmptyIntervalBudget> Section { get; } = new(tag: 12, version: 1, _ => new());

    public void Earn() => _spent = Math.Max(0, _spent - IntervalOptions.MostEmpty);

    public bool TrySpend()
    {
        var isLeft = _spent < Most;
        _spent += isLeft ? 1 : 0;
        return isLeft;
    }

    public void Save(StateWriter state, bool whole) => state.Write(_spent);

    public void Load(StateReader state, int version) => _spent = state.ReadNumber(Most);
}
