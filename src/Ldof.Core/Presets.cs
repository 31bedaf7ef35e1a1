namespace Ldof.Core;

/// <summary>Options for kinds of data, to use as they are or to change with a <c>with</c> expression.</summary>
public static class Presets
{
    /// <summary>What <c>--preset monitor</c> sets: the recommended options for metrics.</summary>
    /// <param name="features">The names of an event's numbers.</param>
    public static DetectorOptions Monitor(params IReadOnlyList<string> features) => new()
    {
        Features = features,
        Method = ScoreMethod.Monitor,
        Incidents = true,
        MinScore = 1,
        K = 30,
        Window = CountOrDuration.Events(2000),
    };

    /// <summary>What <c>--preset metrics</c> sets, for numbers in time order.</summary>
    /// <param name="features">The names of an event's numbers.</param>
    public static DetectorOptions Metrics(params IReadOnlyList<string> features) =>
        Metrics(features.Count, ScoreMethod.Blend) with { Features = features };

    /// <param name="method">The preset's threshold is on blend's scale, so another method keeps the usual one.</param>
    internal static DetectorOptions Metrics(int features, ScoreMethod method) => new()
    {
        Method = method,
        K = 30,
        Smooth = 5,
        Window = CountOrDuration.Events(10_000),
        Top = 100,
        Cooldown = CountOrDuration.Events(100),
        WarmUp = 500,

        // Plain noise scores higher in more dimensions. Rounding keeps the threshold the same on every processor.
        MinScore = method == ScoreMethod.Blend
            ? Math.Round(Math.Min(1, 0.4 + (0.1 * Math.Log2(Math.Max(features, 1)))), 2)
            : new DetectorOptions().MinScore,
    };
}
