using Ldof.Core;
using Ldof.Core.Scoring;
using Ldof.Core.Streaming;
using Ldof.Core.Streaming.Points;
using Ldof.Host.Parsing;

namespace Ldof.Host.Settings;

/// <summary>What is scored, how, and what alerts.</summary>
internal static class DetectionSettings
{
    public static readonly Setting<int> K =
        Setting.Whole("k", 2, Limits.K, "How many neighbours an event is compared with [default: 50]");

    public static readonly Setting<ScaleKind> Scale =
        Setting.Choice<ScaleKind>("scale", "How features are made comparable [default: robust]");

    public static readonly Setting<DistanceKind> Distance =
        Setting.Choice<DistanceKind>("distance", "mahalanobis is for score and --slide [default: squared]");

    public static readonly Setting<ScoreMethod> Method = Setting.Choice<ScoreMethod>(
        "method", "blend adds neighbour distance to LDOF; knn and lof are for score and --slide [default: ldof]");

    public static readonly Setting<int> Top =
        Setting.Whole(
            "top", 1, int.MaxValue, "Alert on the highest N scores of a window or file [default: 5; score: 10]");

    public static readonly Setting<double> MinScore =
        Setting.Number("min-score", "SCORE", "The lowest score that alerts [default: 1.5; score: 0.5]");

    public static readonly Setting<int> Smooth = Setting.Whole(
        "smooth", 1, 250,
        "Score each feature's running mean over about N events, so a lasting change counts for more than noise");

    public static readonly Setting<int> Shingle =
        Setting.Whole("shingle", 1, Limits.Features, "Score a key's last N events together, as one shape");

    public static readonly Setting<CountOrDuration> Window = new(
        "window", "N|TIME", "A key's last N events, or those of a time such as 15m [default: 1000]",
        text => Stretch(text, Limits.Window) ?? throw new FormatException(Stretches(Limits.Window)));

    public static readonly Setting<int> MaxWindow =
        Setting.Whole("max-window", 3, Limits.Window, "The most events in a time window [default: 100000]");

    public static readonly Setting<CountOrDuration?> Slide = new(
        "slide", "N|TIME", "Score the whole window this often, in place of each event as it arrives", StretchOrOff);

    public static readonly Setting<CountOrDuration?> Cooldown = new(
        "cooldown", "N|TIME", "After an alert, hold back its key's others for so long, unless one scores double",
        StretchOrOff);

    public static readonly Setting<int> WarmUp = Setting.Whole(
        "warm-up", 0, int.MaxValue,
        "Raise the threshold for a key's first N events, while most values are still new to it");

    public static readonly Setting<int> MaxKeys =
        Setting.Whole("max-keys", 1, 100_000_000, "The most windows in a partition or file [default: 100000]");

    public static readonly Setting<PresetName> Preset =
        Setting.Choice<PresetName>(
            "preset", "Recommended settings for time-ordered metrics; other options override it");

    internal enum PresetName { Metrics }

    public static IReadOnlyList<Setting> ForWholeFiles => [K, Top, MinScore, Scale, Distance, Method, Smooth, Shingle];

    public static IReadOnlyList<Setting> ForStreams =>
        [Preset, Window, .. ForWholeFiles, Cooldown, WarmUp, Slide, MaxWindow, MaxKeys];

    /// <param name="features">How many there are; an array of unknown length counts as one.</param>
    public static StreamOptions ToStreamOptions(this SettingValues settings, int features)
    {
        var preset = settings.Has(Preset) && settings.Get(Preset, default) == PresetName.Metrics;
        var method = settings.Get(Method, ScoreMethod.Blend);
        var options = settings.Over(preset ? Presets.Metrics(features, method) : new StreamOptions(), features);
        StreamRules.Check(options, hasMaxWindow: settings.HasFlag(MaxWindow));
        return options;
    }

    /// <summary>
    /// For <c>score</c>, where the file is the one window. The 1/2 that it starts from is LDOF's alone.
    /// </summary>
    public static StreamOptions ToWholeFileOptions(this SettingValues settings, int features) => settings.Over(
        new StreamOptions { Top = 10, MinScore = settings.Get(Method, ScoreMethod.Ldof) == ScoreMethod.Ldof ? 0.5 : 0 },
        features);

    private static StreamOptions Over(this SettingValues settings, StreamOptions defaults, int features)
    {
        var options = new StreamOptions
        {
            Scoring = new ScoringOptions
            {
                K = settings.Get(K, defaults.Scoring.K),
                Scale = settings.Get(Scale, defaults.Scoring.Scale),
                Distance = settings.Get(Distance, defaults.Scoring.Distance),
                Method = settings.Get(Method, defaults.Scoring.Method),
            },
            Points = new PointOptions
            {
                Smooth = settings.Get(Smooth, defaults.Points.Smooth),
                Shingle = settings.Get(Shingle, defaults.Points.Shingle),
            },
            Window = settings.Get(Window, defaults.Window),
            MaxWindow = settings.Get(MaxWindow, defaults.MaxWindow),
            Slide = settings.Get(Slide, defaults.Slide),
            Cooldown = settings.Get(Cooldown, defaults.Cooldown),
            Top = settings.Get(Top, defaults.Top),
            MinScore = settings.Get(MinScore, defaults.MinScore),
            WarmUp = settings.Get(WarmUp, defaults.WarmUp),
            MaxKeys = settings.Get(MaxKeys, defaults.MaxKeys),
        };
        return options.Points.Dimensions(features) <= Limits.Features
            ? options
            : throw new UsageException($"{features} features with --shingle {options.Points.Shingle} make points of "
                + $"{options.Points.Dimensions(features)} numbers, and the limit is {Limits.Features}. Use "
                + "fewer of either.");
    }

    private static CountOrDuration? Stretch(string text, int mostEvents) =>
        CountOrDuration.Parse(text) is { Amount: > 0 } extent && (extent.IsTime || extent.Amount <= mostEvents) ? extent : null;

    private static CountOrDuration? StretchOrOff(string text) =>
        text is "off" or "none" or "0"
            ? null
            : Stretch(text, int.MaxValue) ?? throw new FormatException($"off, {Stretches(int.MaxValue)}");

    private static string Stretches(int mostEvents) =>
        $"a number of events from 1 to {mostEvents}, or a time such as 500ms, 30s, 15m, 2h or 7d";
}
