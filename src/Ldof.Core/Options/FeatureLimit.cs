using System.Globalization;

namespace Ldof.Core.Options;

/// <summary>One <c>--limit</c>: a value that a feature must not reach.</summary>
/// <param name="Side">1 if it is above the feature, -1 if it is below, and 0 if the feature is to tell.</param>
internal readonly record struct FeatureLimit(double Value, int Side)
{
    /// <summary>Reads <c>used=100</c>, or with its side spelled out <c>used&gt;=100</c> and <c>free&lt;5</c>.</summary>
    /// <returns>An empty name for a limit on every feature.</returns>
    public static (string Feature, FeatureLimit Limit) Parse(string rule)
    {
        var at = rule.LastIndexOfAny(['=', '<', '>']);
        var name = rule[..(at + 1)].TrimEnd('=');
        var side = name.EndsWith('>') ? 1 : name.EndsWith('<') ? -1 : 0;
        return double.TryParse(rule.AsSpan(at + 1), NumberStyles.Float, CultureInfo.InvariantCulture, out var value)
            && Math.Abs(value) < 1e300
                ? (name[..^Math.Abs(side)].Trim(), new FeatureLimit(value, side))
                : throw new UsageException(
                    $"--limit is {SafeText.Quote(rule)}, but must be a feature and a number, as in used=100.");
    }

    /// <param name="home">Where the feature was at first. One that began at its limit is full, or at 0 empty.</param>
    public int SideFrom(double home) => Side != 0 ? Side : Value > home || (Value == home && Value > 0) ? 1 : -1;
}
