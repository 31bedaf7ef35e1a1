using Ldof.Core.Incidents;

namespace Ldof.Core.Monitoring.Checks;

/// <summary>LDOF over all of a key's features: values that are each common, but do not go together.</summary>
internal sealed class CombinationCheck() : Check(id: 6, AlertReason.Combination)
{
    public static CombinationCheck Instance { get; } = new();

    /// <summary>The value was a common one, which the feature passes all the time, so it must stay there.</summary>
    public override bool IsAway(in Departure start, double value, double expected) =>
        start.Sign == 0 ? value == start.Value : Math.Abs(value - start.Value) < start.Size / 4;

    public override string Describe(in Departure departure, Wording words) =>
        $"{words.Is} {words.Value}, where about {words.Expected} goes with its other features";
}
