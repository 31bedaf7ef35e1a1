using Ldof.Core.Scoring;
using Ldof.Core.Streaming.Points;

namespace Ldof.Core.Streaming;

/// <summary>Sets of defaults for kinds of data. docs/accuracy.md says how they were chosen.</summary>
internal static class Presets
{
    /// <param name="method">The preset's threshold is on blend's scale, so another method keeps the usual one.</param>
    public static StreamOptions Metrics(int features, ScoreMethod method = ScoreMethod.Blend) => new()
    {
        Scoring = new ScoringOptions { Method = method, K = 30 },
        Points = new PointOptions { Smooth = 5 },
        Window = CountOrDuration.Events(10_000),
        Top = 100,
        Cooldown = CountOrDuration.Events(100),
        WarmUp = 500,

        // Plain noise scores higher in more dimensions. Rounding keeps the threshold the same on every processor.
        MinScore = method == ScoreMethod.Blend
            ? Math.Round(Math.Min(1, 0.4 + (0.1 * Math.Log2(Math.Max(features, 1)))), 2)
            : new StreamOptions().MinScore,
    };
}
