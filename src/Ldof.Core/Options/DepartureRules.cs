using System.Globalization;

namespace Ldof.Core.Options;

/// <summary>Which departures count, by <c>--direction</c>, <c>--min-change</c> and <c>--limit</c>.</summary>
internal sealed class DepartureRules
{
    /// <summary>Stands for every feature that has no rule of its own.</summary>
    private const string Others = "";

    private readonly Dictionary<string, int> _signs = [];
    private readonly Dictionary<string, (double Amount, bool IsPercent)> _changes = [];
    private readonly Dictionary<string, FeatureLimit> _limits = [];

    /// <exception cref="UsageException">A rule cannot be read.</exception>
    public DepartureRules(DetectorOptions options)
    {
        foreach (var (feature, text) in options.Direction.Select(Split))
        {
            _signs[feature] = ParseDirection(text);
        }

        foreach (var (feature, text) in options.MinChange.Select(Split))
        {
            _changes[feature] = ParseChange(text);
        }

        foreach (var (feature, limit) in options.Limit.Select(FeatureLimit.Parse))
        {
            _limits[feature] = limit;
        }
    }

    public bool IsEmpty => _signs.Count + _changes.Count == 0;

    /// <summary>The features that have a rule of their own.</summary>
    public IEnumerable<string> Features =>
        _signs.Keys.Union(_changes.Keys).Union(_limits.Keys).Where(name => name != Others);

    public bool HasLimits => _limits.Count > 0;

    public FeatureLimit? LimitOf(string feature) =>
        _limits.TryGetValue(feature, out var limit) || _limits.TryGetValue(Others, out limit) ? limit : null;

    /// <summary>A stuck value departs in no direction and by nothing, so either rule sets it aside.</summary>
    public bool Counts(string feature, int sign, double size, double expected)
    {
        var wanted = RuleFor(feature, _signs);
        var (amount, isPercent) = RuleFor(feature, _changes);
        var least = isPercent ? amount / 100 * Math.Abs(expected) : amount;
        return (wanted == 0 || wanted == sign) && size >= least;
    }

    private static T RuleFor<T>(string feature, Dictionary<string, T> rules)
        where T : struct => rules.TryGetValue(feature, out var rule) ? rule : rules.GetValueOrDefault(Others);

    private static (string Feature, string Text) Split(string rule)
    {
        var at = rule.LastIndexOf('=');
        return (rule[..Math.Max(at, 0)].Trim(), rule[(at + 1)..].Trim());
    }

    private static int ParseDirection(string text) => text.ToLowerInvariant() switch
    {
        "up" => 1,
        "down" => -1,
        "both" => 0,
        _ => throw new UsageException(
            $"--direction is {SafeText.Quote(text)}, but must be up, down or both, or for one feature as errors=up."),
    };

    private static (double Amount, bool IsPercent) ParseChange(string text)
    {
        var isPercent = text.EndsWith('%');
        var digits = isPercent ? text[..^1] : text;
        if (double.TryParse(digits, NumberStyles.Float, CultureInfo.InvariantCulture, out var amount)
            && amount is >= 0 and <= double.MaxValue)
        {
            return (amount, isPercent);
        }

        throw new UsageException($"--min-change is {SafeText.Quote(text)}, but must be an amount such as 5 or 20%, "
            + "or for one feature as latency=50.");
    }
}
