using Ldof.Core;
using Ldof.Core.Evaluation;
using Ldof.Core.Preparing;

namespace Ldof.Host.Tuning;

/// <summary>
/// Chooses k. The paper wants it above the intrinsic dimension, so that the neighbours can surround a point. The
/// estimate reads low, so we ask for three times as many, and never fewer than usual unless the data is short.
/// </summary>
/// <param name="Dimension">Null when too few points differ.</param>
/// <param name="Lines">What was found and why this k follows, for the user.</param>
internal sealed record NeighbourAdvice(int K, double? Dimension, string[] Lines)
{
    private const int FewestPoints = 20;
    private const int MostPoints = 5000;
    private const int NeighboursPerDimension = 3;

    public static NeighbourAdvice For(List<SampledEvent> events, DetectorOptions options, bool isGiven)
    {
        var points = PointsOfLongestKey(events, options);
        var needed = isGiven ? options.K + 1 : FewestPoints;
        if (points.Count < needed)
        {
            var cure = events[0].Key is null ? "" : " of one key, or a --key with fewer values";
            var unit = options.Every is null ? "rows" : "intervals";
            throw new LdofException($"Too few {unit}: tuning needs {needed + options.Shingle - 1} in one window. "
                + $"Use more rows{cure}{(isGiven ? ", or a lower --k" : "")}.");
        }

        var dimension = IntrinsicDimension.Estimate(points, options.Scale);
        var tens = (int)Math.Ceiling(NeighboursPerDimension * (dimension ?? 1) / 10);
        var wanted = Math.Max(options.K, 10 * tens);
        var capacity = options.Window.IsTime ? options.MaxWindow : (int)options.Window.Amount;
        var room = Math.Max(2, Math.Min(points.Count, capacity) / 2);
        var k = isGiven ? options.K : Math.Min(Math.Min(wanted, Limits.K), room);
        var why = isGiven ? " (as given)" : k < wanted ? $" (a window has too few rows for {wanted})" : "";
        return new NeighbourAdvice(k, dimension,
        [
            dimension is null
                ? "Intrinsic dimension: unknown, as too few events differ from each other."
                : $"Intrinsic dimension: about {dimension:0.0}, of at most {points[0].Length}.",
            k <= dimension
                ? $"Warning: k is {k}{why}, and should be above the intrinsic dimension. {wanted} would do."
                : $"Using k = {k}{why}. The paper's rule is k above the intrinsic dimension.",
        ]);
    }

    /// <summary>One window's, as each is scored by itself.</summary>
    private static List<double[]> PointsOfLongestKey(List<SampledEvent> events, DetectorOptions options)
    {
        var longest = events.GroupBy(each => (each.Window, each.Values.Length)).MaxBy(key => key.Count())!;
        var smoother = new Smoother(longest.Key.Length, options.Smooth);
        var shingle = new Shingle(longest.Key.Length, options.Shingle);
        var points = longest.Select(each => shingle.Next(smoother.Next(each.Values)).ToArray());
        return [.. points.Skip(options.Shingle - 1).Take(MostPoints)];
    }
}
