using Ldof.Host.Tuning.Profiling;

namespace Ldof.Host.Tuning;

/// <param name="Reason">Follows the features' names in a warning.</param>
/// <param name="IsSure">False for what a true measurement may also look like.</param>
internal sealed record Doubt(string Reason, bool IsSure = true);

/// <summary>Finds features that measure nothing, or that make every event look new.</summary>
internal static class FeatureCheck
{
    /// <summary>Fewer steps than this may all go one way, or all differ, by chance.</summary>
    private const int FewSteps = 15;

    private static readonly Doubt Constant = new("constant in the sample, which adds nothing to any distance");
    private static readonly Doubt ConstantByKey = new("constant within each key, which adds nothing to any distance");
    private static readonly Doubt Counter =
        new("a counter or a clock, so every value is new; watch its rate instead, with --compute 'NAME=rate(FIELD)'");

    private static readonly Doubt Unique = new("perhaps an id, as no whole number in it comes twice", IsSure: false);

    public static IEnumerable<(string Feature, Doubt Doubt)> Doubts(List<SampledEvent> events)
    {
        // Keys may differ in the length of an array.
        var alike = events.GroupBy(each => each.Values.Length).MaxBy(group => group.Count())!.ToList();
        var byKey = alike.GroupBy(each => each.Key).ToList();
        return from feature in alike[0].Layout.Names.Index()
               let series = byKey.ConvertAll(key => key.Select(each => each.Values[feature.Index]).ToArray())
               let doubt = Judge(feature.Item, series)
               where doubt is not null
               select (feature.Item, doubt);
    }

    /// <param name="series">The feature's values in order, for each key.</param>
    private static Doubt? Judge(string name, List<double[]> series)
    {
        var values = series.SelectMany(key => key).ToList();
        var steps = series.SelectMany(key => key.Skip(1).Zip(key, (next, last) => next - last)).ToList();
        var (distinct, areWhole) = (values.Distinct().Count(), values.TrueForAll(double.IsInteger));
        return distinct == 1 ? Constant
            : steps.Count > 0 && steps.TrueForAll(step => step == 0) ? ConstantByKey
            : FieldNames.RoleOf(name, areWhole) is { } role ? new Doubt($"{role} by its name, not a measurement")
            : GoesOneWay(steps) ? Counter
            : areWhole && distinct == values.Count && steps.Count >= FewSteps ? Unique
            : null;
    }

    /// <summary>A counter may be reset now and then: once in a hundred of its steps.</summary>
    private static bool GoesOneWay(List<double> steps)
    {
        var (up, down) = (steps.Count(step => step > 0), steps.Count(step => step < 0));
        return Math.Max(up, down) >= Math.Max(FewSteps, 100 * Math.Min(up, down));
    }
}
