using Ldof.Core.Scoring;
using Ldof.Core.Streaming;
using Ldof.Core.Streaming.Points;

namespace Ldof.Testing.Streams;

/// <summary>Small settings that between them use every stream option.</summary>
internal static class Modes
{
    private static readonly StreamOptions Plain =
        new() { Scoring = new() { K = 5 }, Window = CountOrDuration.Events(40), Top = 3 };

    private static readonly CountOrDuration ThreeMinutes = CountOrDuration.Time(TimeSpan.FromMinutes(3));

    public static IReadOnlyDictionary<string, StreamOptions> All { get; } = new Dictionary<string, StreamOptions>
    {
        ["plain"] = Plain,
        ["everything passes"] = Plain with { MinScore = 0, Top = 30 },
        ["manhattan"] =
            Plain with { Scoring = new() { K = 7, Distance = DistanceKind.Manhattan, Scale = ScaleKind.Standard } },
        ["blend"] = Plain with { Scoring = new() { K = 5, Method = ScoreMethod.Blend }, MinScore = 0.3, Top = 20 },
        ["time window"] = Plain with { Window = ThreeMinutes, MaxWindow = 50 },
        ["shingle"] = Plain with { Points = new PointOptions { Shingle = 3 } },
        ["smooth and warm-up"] = Plain with { Points = new PointOptions { Smooth = 3, Shingle = 2 }, WarmUp = 60 },
        ["cooldown by count"] = Plain with { Cooldown = CountOrDuration.Events(15), Top = 10 },
        ["cooldown by time"] = Plain with { Cooldown = ThreeMinutes, Top = 10 },
        ["slide by count"] = Plain with { Slide = CountOrDuration.Events(7) },
        ["slide by time"] = Plain with { Slide = CountOrDuration.Time(TimeSpan.FromMinutes(1)), Window = ThreeMinutes },
        ["slide with knn"] =
            Plain with { Slide = CountOrDuration.Events(10), Scoring = new() { K = 5, Method = ScoreMethod.Knn } },
        ["slide with lof"] =
            Plain with { Slide = CountOrDuration.Events(40), Scoring = new() { K = 5, Method = ScoreMethod.Lof } },
        ["slide with all"] = Plain with
        {
            Slide = CountOrDuration.Events(9),
            Scoring = new() { K = 6, Distance = DistanceKind.Mahalanobis },
            Points = new PointOptions { Smooth = 2, Shingle = 2 },
            Cooldown = CountOrDuration.Events(12),
        },
    };
}
