using Ldof.Core;

namespace Ldof.Host.Parsing;

/// <summary>A setting as it was typed.</summary>
/// <param name="Origin">Where, for messages: <c>--k</c>, <c>LDOF_K</c> or <c>k in ldof.yaml</c>.</param>
internal sealed record RawValue(string Origin, IReadOnlyList<string> Items)
{
    private const StringSplitOptions Tidy = StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries;

    public static RawValue From(string origin, Setting setting, IEnumerable<string> texts) => new(
        origin,
        setting.Shape switch
        {
            SettingShape.List => [.. texts.SelectMany(text => text.Split(',', Tidy))],
            SettingShape.Repeated => [.. texts],
            _ => [texts.Last()],
        });
}

/// <summary>The settings in force for a command or one of its detectors, each from its strongest source.</summary>
/// <param name="kafka">librdkafka properties.</param>
internal sealed class SettingValues(
    IReadOnlyDictionary<Setting, RawValue> given, IReadOnlyDictionary<string, string> kafka)
{
    public IReadOnlyDictionary<string, string> Kafka => kafka;

    /// <summary>Set on those of a named detector.</summary>
    public string? DetectorName { get; init; }

    /// <summary>The settings of each detector to run. Without named ones, that is these.</summary>
    public IReadOnlyList<SettingValues> Detectors
    {
        get => field is { Count: > 0 } ? field : [this];
        init;
    }

    /// <summary>For a command that works with one detector.</summary>
    public SettingValues OnlyDetector => Detectors is [var only]
        ? only
        : throw new UsageException("This command takes one detector at a time. Add --detector with one of "
            + $"{SafeText.List([.. Detectors.Select(detector => detector.DetectorName!)])}.");

    public bool Has(Setting setting) => given.ContainsKey(setting);

    public bool HasFlag(Setting setting) => given.GetValueOrDefault(setting)?.Origin == setting.Flag;

    public IReadOnlyList<string> List(Setting setting) => given.GetValueOrDefault(setting)?.Items ?? [];

    public string? Get(Setting<string> setting) => Has(setting) ? Get(setting, "") : null;

    public T Get<T>(Setting<T> setting, T otherwise)
    {
        if (given.GetValueOrDefault(setting) is not { } value)
        {
            return otherwise;
        }

        if (value.Items is not [{ Length: > 0 } text])
        {
            throw new UsageException($"{value.Origin} needs one value: {setting.Flag} {setting.Placeholder}.");
        }

        try
        {
            return setting.Parse(text);
        }
        catch (FormatException wanted)
        {
            throw new UsageException($"{value.Origin} is {SafeText.Quote(text)}, but must be {wanted.Message}.");
        }
    }
}
