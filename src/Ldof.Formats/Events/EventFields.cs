using Ldof.Core;
using Ldof.Core.Expressions;
using Ldof.Core.Options;

namespace Ldof.Formats.Events;

/// <summary>
/// The fields that options name, checked and numbered as slots: features, keys, time, label, peers, unnested arrays,
/// and last those of expressions.
/// </summary>
internal sealed class EventFields
{
    /// <summary>The field that stands for the Kafka record's key.</summary>
    public const string RecordKey = "@key";

    /// <summary>What the name of a Kafka header follows, as a field.</summary>
    public const string HeaderPrefix = "@header.";

    private const string EveryMember = ".*";

    public EventFields(DetectorOptions options)
    {
        Options = options;
        Formulas = Formulas.Of(options);
        List<string> names = [.. options.Features, .. options.KeyFields];
        var time = options.TimeField?.Split(',', 2, StringSplitOptions.TrimEntries);
        TimeSlot = Append(names, time?[0]);
        ClockSlot = Append(names, time?.ElementAtOrDefault(1));
        LabelSlot = Append(names, options.LabelField);
        PeersSlot = Append(names, options.Peers == PeerGroups.All ? null : options.Peers);
        UnnestSlots = [.. options.Unnest.OrderBy(path => path.Length).Select(path => Append(names, path)!.Value)];
        if (Formulas?.Event is { TakesDetails: true })
        {
            MetricTypeSlot = names.Count;
            names.AddRange("type", "buckets");
        }

        FirstFormulaSlot = names.Count;
        Names = [.. names, .. Formulas?.Record.Fields ?? []];
        FeatureCount = options.Features.Count;
        Layout = LayoutWith(options.Features);
        Check();
    }

    public DetectorOptions Options { get; }

    public Formulas? Formulas { get; }

    public IReadOnlyList<string> Names { get; }

    /// <summary>The slots of <c>--features</c>, before any whole array or object is spread out.</summary>
    public int FeatureCount { get; }

    /// <summary>The features as named, and then the computed ones.</summary>
    public FeatureLayout Layout { get; }

    public int? TimeSlot { get; }

    /// <summary>The time of day, where --time names it apart from the date.</summary>
    public int? ClockSlot { get; }

    public int? LabelSlot { get; }

    public int? PeersSlot { get; }

    /// <summary>A metric's type. The next slot holds its buckets.</summary>
    public int? MetricTypeSlot { get; }

    /// <summary>Outermost first.</summary>
    public int[] UnnestSlots { get; }

    public int FirstFormulaSlot { get; }

    /// <summary>All decoders of these fields share them.</summary>
    public KnownKeys KnownKeys => field ??= new KnownKeys(Options.MaxKeys);

    /// <summary>The object of a feature written as <c>fields.*</c>; null for any other.</summary>
    public static string? ObjectOf(string feature) =>
        feature.Length > EveryMember.Length && feature.EndsWith(EveryMember, StringComparison.Ordinal)
            ? feature[..^EveryMember.Length]
            : null;

    /// <summary>The header that a field stands for; null for any other.</summary>
    public static string? HeaderOf(string field) =>
        field.StartsWith(HeaderPrefix, StringComparison.Ordinal) ? field[HeaderPrefix.Length..] : null;

    public static bool IsInside(string path, string outer) => path.Length > outer.Length
        && path[outer.Length] is '.' or '[' && path.StartsWith(outer, StringComparison.OrdinalIgnoreCase);

    public static bool IsAtOrInside(string path, string outer) =>
        path.Equals(outer, StringComparison.OrdinalIgnoreCase) || IsInside(path, outer);

    public bool IsKeyPart(int slot) => slot >= FeatureCount && slot < FeatureCount + Options.KeyFields.Count;

    public FeatureLayout LayoutWith(IEnumerable<string> features) => new([.. features, .. Formulas?.Names ?? []]);

    /// <summary>The path of the object or array that a slot takes as a whole; null for other slots.</summary>
    public string? ContainerAt(int slot) =>
        slot < FeatureCount ? ObjectOf(Names[slot]) : UnnestSlots.Contains(slot) ? Names[slot] : null;

    /// <summary>The innermost unnested array whose elements hold a slot; -1 for the record itself.</summary>
    public int LevelOf(int slot) => UnnestSlots.TakeWhile(array => array != slot)
        .Count(array => IsAtOrInside(Names[slot], Names[array])) - 1;

    /// <summary>The option that gives a field another part than that of a feature; null if none does.</summary>
    public string? RoleOf(string field) => Enumerable.Range(FeatureCount, FirstFormulaSlot - FeatureCount)
        .Where(slot => !UnnestSlots.Contains(slot) && IsAtOrInside(field, Names[slot]))
        .Select(OptionOf)
        .FirstOrDefault();

    /// <summary>The option that named a slot.</summary>
    public string OptionOf(int slot) => slot switch
    {
        _ when slot < FeatureCount => "--features",
        _ when slot >= FirstFormulaSlot + Formulas?.Record.FieldsBeforeCategory => "--new",
        _ when slot >= FirstFormulaSlot + Formulas?.Record.FilterFields => "--compute",
        _ when slot >= FirstFormulaSlot => "--where",
        _ when slot == TimeSlot || slot == ClockSlot => "--time",
        _ when slot == LabelSlot => "--label",
        _ when slot == PeersSlot => "--peers",
        _ when UnnestSlots.Contains(slot) => "--unnest",
        _ => "--key",
    };

    /// <summary>A sentence that suggests what a slot's unknown name should be; empty if nothing is close.</summary>
    public string Suggestion(int slot, string name, IEnumerable<string> known) =>
        Spelling.Suggestion(name, slot == PeersSlot ? known.Prepend(PeerGroups.All) : known);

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

            if (slot < FeatureCount && !features.Add(Names[slot]))
            {
                throw new UsageException($"--features names {SafeText.Quote(Names[slot])} twice. Name it once.");
            }
        }

        if (Options.LabelField is { } label && features.Contains(label))
        {
            throw new UsageException(
                $"{SafeText.Quote(label)} is the label, which must not affect scores. Take it out of --features.");
        }

        foreach (var (outer, inner) in UnnestSlots.Zip(UnnestSlots.Skip(1)))
        {
            if (!IsAtOrInside(Names[inner], Names[outer]))
            {
                throw new UsageException(
                    $"--unnest {SafeText.Quote(Names[inner])} is not inside {SafeText.Quote(Names[outer])}. Write its "
                    + "whole path, or give each array a detector of its own.");
            }
        }

        if (Options.TimeFormat is not null && TimeSlot is null && Options.Parse is null)
        {
            throw new UsageException("--time-format needs --time, to name the field that it describes.");
        }
    }
}
