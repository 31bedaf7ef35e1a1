using Ldof.Core;

namespace Ldof.Testing.Streams;

/// <summary>Small settings that between them use every stream option.</summary>
internal static class Modes
{
    private static readonly DetectorOptions Plain =
        new() { K = 5, Window = CountOrDuration.Events(40), Top = 3 };

    private static readonly DetectorOptions Peers = Plain with { KeyFields = ["key"], Peers = "all" };

    private static readonly DetectorOptions Monitor =
        Presets.Monitor() with { K = 5, Window = CountOrDuration.Events(40) };

    private static readonly CountOrDuration ThreeMinutes = CountOrDuration.Time(TimeSpan.FromMinutes(3));

    public static IReadOnlyDictionary<string, DetectorOptions> All { get; } = new Dictionary<string, DetectorOptions>
    {
        ["plain"] = Plain,
        ["everything passes"] = Plain with { MinScore = 0, Top = 30 },
        ["manhattan"] =
            Plain with { K = 7, Distance = DistanceKind.Manhattan, Scale = ScaleKind.Standard },
        ["blend"] = Plain with { K = 5, Method = ScoreMethod.Blend, MinScore = 0.3, Top = 20 },
        ["time window"] = Plain with { Window = ThreeMinutes, MaxWindow = 50 },
        ["shingle"] = Plain with { Shingle = 3 },
        ["smooth and warm-up"] = Plain with { Smooth = 3, Shingle = 2, WarmUp = 60 },
        ["cooldown by count"] = Plain with { Cooldown = CountOrDuration.Events(15), Top = 10 },
        ["cooldown by time"] = Plain with { Cooldown = ThreeMinutes, Top = 10 },
        ["filter and rates"] = Plain with
        {
            Where = "x0 % 1 < 0.8 or key like '%1'",
            Compute = ["rps=rate(abs(x0))", "step=delta(x0) * gap()", "side=rarity(x0 > 0.5)"],
        },
        ["intervals"] = Plain with
        {
            Where = "x0 % 1 < 0.8 or key like '%1'",
            Every = TimeSpan.FromSeconds(8),
            Compute = ["n=count()", "high=sum(x0 > 1) / count()", "median=p50(x0)", "signs=distinct(x0 > 0)"],

            // Empty intervals repeat a point, and the low scores of repeats tie to within rounding.
            MinScore = 6,
        },
        ["peers"] = Peers with { Smooth = 2, Cooldown = CountOrDuration.Events(15), Top = 10 },
        ["intervals of peers"] = Peers with
        {
            Every = TimeSpan.FromSeconds(5),
            Grace = TimeSpan.Zero,
            Compute = ["n=count()", "range=max(x0) - min(x0)"],
            Window = ThreeMinutes,
        },
        ["slide by count"] = Plain with { Slide = CountOrDuration.Events(7) },
        ["slide by time"] = Plain with { Slide = CountOrDuration.Time(TimeSpan.FromMinutes(1)), Window = ThreeMinutes },
        ["slide as long as its window"] = Plain with { Slide = ThreeMinutes, Window = ThreeMinutes, WarmUp = 40 },
        ["slide with knn"] =
            Plain with { Slide = CountOrDuration.Events(10), K = 5, Method = ScoreMethod.Knn },
        ["slide with lof"] =
            Plain with { Slide = CountOrDuration.Events(40), K = 5, Method = ScoreMethod.Lof },
        ["slide with all"] = Plain with
        {
            Slide = CountOrDuration.Events(9),
            K = 6,
            Distance = DistanceKind.Mahalanobis,
            Smooth = 2,
            Shingle = 2,
            Cooldown = CountOrDuration.Events(12),
        },
    };

    /// <summary>The same for incidents, silences and the monitor, which have naive versions of their own.</summary>
    public static Dictionary<string, DetectorOptions> Alerting { get; } = new()
    {
        ["monitor"] = Monitor,
        ["monitor with all"] = Presets.Monitor() with
        {
            K = 5,
            Window = CountOrDuration.Events(60),
            Smooth = 2,
            Cooldown = ThreeMinutes,
            Direction = ["x0=up"],
            MinChange = ["10%"],
            Silence = TimeSpan.FromSeconds(20),
        },
        ["monitor with a limit"] = Monitor with { Limit = ["x0=35"], Horizon = TimeSpan.FromHours(1) },
        ["monitor of peers"] = Monitor with { KeyFields = ["key"], Peers = "all" },
        ["incidents that last"] = Plain with { Incidents = true, MinScore = 1, For = CountOrDuration.Events(2) },
        ["quiet at first"] = Plain with
        {
            Incidents = true,
            MinScore = 3,
            Silence = TimeSpan.FromSeconds(20),
            QuietBefore = TestEvent.Start.AddMinutes(4),
        },
        ["retiring"] = Plain with
        {
            Incidents = true,
            MinScore = 3,
            Silence = TimeSpan.FromSeconds(20),
            Retire = TimeSpan.FromSeconds(45),
        },
        ["incidents"] = Plain with { Incidents = true, MinScore = 10, Shingle = 2, Direction = ["up"] },
        ["new values"] = Plain with { New = "x0 * 8 - x0 * 8 % 1", WarmUp = 30 },
        ["silence"] = Plain with { Silence = TimeSpan.FromSeconds(20), Slide = CountOrDuration.Events(7) },
    };

    public static IEnumerable<string> Names => All.Keys.Concat(Alerting.Keys);

    /// <summary>A long stream on which a mode's options take effect.</summary>
    public static List<TestEvent> EventsFor(string name) =>
        Named(name) is { Method: ScoreMethod.Monitor, Peers: not null }
            ? [.. TestEvent.Noise(21, 12_000, keys: 8).Select(InAFleet)]
            : TestEvent.Noise(Named(name).QuietBefore is null ? 21 : 1, 12_000, keys: 4);

    public static DetectorOptions Named(string name) => All.GetValueOrDefault(name) ?? Alerting[name];

    /// <summary>All keys follow one wave, but for one that now and then stays at its middle.</summary>
    private static TestEvent InAFleet(TestEvent each, int place)
    {
        var wave = each.Key == "k1" && place % 4000 > 3000 ? 0 : 100 * Math.Sin(place / 150.0);
        return each with { Values = [each.Values[0] + wave, each.Values[1]] };
    }
}
