namespace Ldof.Core;

/// <summary>The names of an event's numbers, in order. Only whole-array features make it vary between events.</summary>
internal sealed class FeatureLayout(IReadOnlyList<string> names)
{
    /// <summary>
    /// After a restore every event brings the same one, which is then compared once.
    /// </summary>
    private FeatureLayout? _lastEqual;

    public IReadOnlyList<string> Names { get; } = names;

    public int Count { get; } = names.Count;

    public bool Matches(FeatureLayout other)
    {
        if (other == this || other == _lastEqual)
        {
            return true;
        }

        var equal = Names.SequenceEqual(other.Names);
        _lastEqual = equal ? other : _lastEqual;
        return equal;
    }
}
