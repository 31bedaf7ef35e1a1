using Ldof.Core.Batches;
using Ldof.Core.Keys;
using Ldof.Core.Options;

namespace Ldof.Core.Preparing;

/// <summary>Finds an event's key in the table, or adds it.</summary>
internal sealed class KeyFinder(DetectorDefinition detector, KeyTable keys, Counters counters)
{
    private readonly LookalikeKeys _lookalikes = new(keys);

    /// <summary>The key, which is added if it is new; null if it cannot take this layout.</summary>
    public KeyState? Find(string? name, FeatureLayout layout, ReadOnlySpan<double> values, out Rejection? refusal)
    {
        refusal = null;
        var key = keys.Find(name);
        if (key is not null && key.Handle.Layout.Matches(layout))
        {
            return key;
        }

        // An event with missing values is no evidence that its key's layout has changed.
        var plain = detector.Formulas?.Plain(layout.Count) ?? layout.Count;
        refusal = key is { Events: > 0 } && values[..plain].IndexOf(double.NaN) is >= 0 and var absent
            ? KeyRejections.NothingPrevious(layout.Names[absent])
            : keys.Refuse(key, layout);
        if (key is null && name is not null && counters.KeyWarning is null)
        {
            counters.KeyWarning ??= _lookalikes.Check(name);
        }

        return refusal is null ? keys.Add(name, layout) : null;
    }
}
