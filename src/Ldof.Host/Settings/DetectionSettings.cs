using System.Diagnostics;
using Ldof.Core;
using Ldof.Core.Options;
using Ldof.Formats.Sources;
using Ldof.Host.Parsing;

namespace Ldof.Host.Settings;

/// <summary>The options of <see cref="DetectorOptions"/> as settings, and the way from those back to options.</summary>
internal static class DetectionSettings
{
    public static readonly Setting<PresetName> Preset = Setting.Choice<PresetName>(
        "preset", "monitor is recommended for metrics, and needs no tuning; other options override it");

    public static readonly Setting<string> Detector =
        Setting.Text("detector", "NAME", "Of the detectors in the --config file, use only this one");

    private static readonly OrderedDictionary<DetectorOption, Setting<object?>> ByOption =
        new(DetectorOption.All.Select(option => KeyValuePair.Create(option, Setting.For(option))));

    internal enum PresetName { Monitor, Metrics }

    /// <summary>Which fields matter, and how they are read.</summary>
    public static IReadOnlyList<Setting> ForRecords => In(OptionScope.Records);

    public static IReadOnlyList<Setting> ForFileRecords => In(OptionScope.Records, OptionScope.Files);

    public static IReadOnlyList<Setting> ForWholeFiles => In(OptionScope.Scoring);

    public static IReadOnlyList<Setting> ForStreams => [Preset, .. In(OptionScope.Scoring, OptionScope.Streams)];

    public static IReadOnlyList<Setting> ForPoints =>
        [.. ByOption.Where(each => each.Key.Declared.IsInput).Select(each => each.Value)];

    /// <summary>Those that only pick alerts from scores.</summary>
    public static IReadOnlyList<Setting> ForAlertRule =>
        [.. ByOption.Where(each => each.Key.Declared.KeepsState).Select(each => each.Value)];

    /// <summary>What an entry under <c>detectors</c> may set.</summary>
    public static IReadOnlyList<Setting> PerDetector => [.. OfDetectors, KafkaSettings.Topic, KafkaSettings.AlertTopic];

    public static IReadOnlyList<Setting> OfDetectors => [Preset, .. ByOption.Values];

    /// <param name="property">As <c>nameof(DetectorOptions.K)</c>.</param>
    public static Setting Of(string property) => ByOption.First(each => each.Key.PropertyName == property).Value;

    /// <summary>The options as they were given, not yet checked against each other.</summary>
    /// <param name="features">In place of --features, where a file or the command has chosen them.</param>
    public static DetectorOptions ToOptions(this SettingValues settings, IReadOnlyList<string>? features = null)
    {
        var given = settings.ApplyTo(new DetectorOptions(), features);
        if (!settings.Has(Preset))
        {
            return given;
        }

        var method = settings.Has(Of(nameof(given.Method))) ? given.Method : ScoreMethod.Blend;
        var preset = settings.Get(Preset, default) switch
        {
            PresetName.Monitor => Presets.Monitor(),
            PresetName.Metrics => Presets.Metrics(given.NamedFeatures, method),
            _ => throw new UnreachableException(),
        };
        return settings.ApplyTo(preset, features);
    }

    /// <exception cref="UsageException">The options cannot work together.</exception>
    public static DetectorDefinition ToStreamDetector(this SettingValues settings, DetectorOptions options) =>
        UsageException.Naming(options.Name, () =>
            !options.Window.IsTime && settings.HasFlag(Of(nameof(options.MaxWindow)))
                ? throw new UsageException("--max-window bounds a time window, such as --window 15m. A window of N "
                    + "events needs none, so leave it out.")
                : DetectorDefinition.ForStream(options));

    /// <summary>The same for a file. A Kafka record has a timestamp to fall back on, and a row has none.</summary>
    public static DetectorDefinition ToRowDetector(this SettingValues settings, DetectorOptions options)
    {
        var detector = settings.ToStreamDetector(options);
        return UsageException.Naming(options.Name, () => WithRowTimes(detector));
    }

    /// <summary>
    /// For <c>score</c>, where the file is the one window. The 1/2 that it starts from is LDOF's alone.
    /// </summary>
    public static DetectorDefinition ToWholeFileDetector(
        this SettingValues settings, IReadOnlyList<string>? features = null)
    {
        var isLdof = settings.ToOptions().Method == ScoreMethod.Ldof;
        var options = settings.ApplyTo(new DetectorOptions { Top = 10, MinScore = isLdof ? 0.5 : 0 }, features);
        return UsageException.Naming(options.Name, () => WithRowTimes(DetectorDefinition.ForWholeSet(options)));
    }

    private static DetectorDefinition WithRowTimes(DetectorDefinition detector)
    {
        var user = detector switch
        {
            { TimeScale: not null } => "A window, slide or cooldown by time",
            { Intervals: not null } => "--every",
            { Options.Silence: not null } => "--silence",
            { Formulas.NeedsTime: true } => "An expression with rate(), gap(), hour() or weekday()",
            _ => null,
        };
        return user is not null && detector.Options is { TimeField: null, Format: null }
            ? throw new UsageException($"{user} needs each row's time. Name its column with --time.")
            : detector;
    }

    private static List<Setting> In(params OptionScope[] scopes) =>
        [.. ByOption.Where(each => scopes.Contains(each.Key.Declared.Scope)).Select(each => each.Value)];

    /// <summary>Overrides these options with those that were given.</summary>
    public static DetectorOptions ApplyTo(
        this SettingValues settings, DetectorOptions options, IReadOnlyList<string>? features)
    {
        foreach (var (option, setting) in ByOption)
        {
            if (settings.Has(setting))
            {
                options = option.With(options, option.IsList ? settings.List(setting) : settings.Get(setting, null));
            }
        }

        options = options with { Name = settings.DetectorName, Features = features ?? options.Features };
        return UsageException.Naming(options.Name, () => RecordFormats.Complete(options));
    }
}
