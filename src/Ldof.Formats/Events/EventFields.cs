using Ldof.Core;

namespace Ldof.Formats.Events;

/// <summary>The fields that options name, checked and numbered as slots: features, keys, time, label.</summary>
internal sealed class EventFields
{
    /// <summary>The key field that stands for the Kafka record's key.</summary>
    public const string RecordKey = "@key";

    public EventFields(DetectorOptions options)
    {
        Options = options;
        List<string> names = [.. options.Features, .. options.KeyFields];
        var time = options.TimeField?.Split(',', 2, StringSplitOptions.TrimEntries);
        TimeSlot = Append(names, time?[0]);
        ClockSlot = Append(names, time?.ElementAtOrDefault(1));
        LabelSlot = Append(names, options.LabelField);
        Names = names;
        Layout = new FeatureLayout(options.Features);
        Check();
    }

    public DetectorOptions Options { get; }

    public IReadOnlyList<string> Names { get; }

    /// <summary>The features as named, before any whole array is spread out.</summary>
    public FeatureLayout Layout { get; }

    public int? TimeSlot { get; }

    /// <summary>The time of day, where --time names it apart from the date.</summary>
    public int? ClockSlot { get; }

    public int? LabelSlot { get; }

    /// <summary>The option that named a slot.</summary>
    public string OptionOf(int slot) =>
        slot < Layout.Count ? "--features"
        : slot == TimeSlot || slot == ClockSlot ? "--time"
        : slot == LabelSlot ? "--label"
        : "--key";

    private static int? Append(List<string> names, string? name)
    {
        if (name is null)
        {
            return null;
        }

        names.Add(name);
        return names.Count - 1;
    }

    private void Check()
    {
        if (Layout.Count > Limits.Features)
        {
            throw new UsageException(
                $"{Layout.Count} features are too many. Name at most {Limits.Features} with --features.");
        }

        var features = new HashSet<string>();
        for (var slot = 0; slot < Names.Count; slot++)
        {
            if (string.IsNullOrWhiteSpace(Names[slot]))
            {
                throw new UsageException($"{OptionOf(slot)} has an empty name. Name a field, as in motor.rpm.");
            }

            if (slot < Layout.Count && !features.Add(Names[slot]))
            {
                throw new UsageException($"--features names {SafeText.Quote(Names[slot])} twice. Name it once.");
            }
        }

        if (Options.LabelField is { } label && features.Contains(label))
        {
            throw new UsageException(
                $"{SafeText.Quote(label)} is the label, which must not affect scores. Take it out of --features.");
        }

        if (Options.TimeFormat is not null && TimeSlot is null)
        {
            throw new UsageException("--time-format needs --time, to name the field that it describes.");
        }
    }
}
