using System.Buffers;
using System.IO.Hashing;
using System.Runtime.InteropServices;
using System.Text.Json;
using Ldof.Core;
using Ldof.Formats.Events;

namespace Ldof.Formats.Json;

/// <summary>
/// Finds a record's features where only the record can tell how many there are: the elements for <c>v[*]</c> and the
/// numbers for <c>fields.*</c>. Records of one shape get one layout.
/// </summary>
internal sealed class VaryingFeatures(EventFields fields, JsonFields json)
{
    /// <summary>How many names the kept layouts may hold together.</summary>
    private const int KeptNames = 16 * Limits.Features;

    private readonly ObjectNumbers?[] _members =
        [.. fields.Options.Features.Select(name => ObjectNumbers.For(name, fields))];

    private readonly int[] _lengths = new int[fields.Options.Features.Count];
    private readonly ArrayBufferWriter<byte> _shape = new();
    private readonly Dictionary<UInt128, FeatureLayout> _layouts = [];
    private int _keptNames;

    public static bool AreIn(EventFields fields) =>
        fields.Options.Features.Any(name => PathTree.IsSpread(name) || EventFields.ObjectOf(name) is not null);

    /// <summary>After <see cref="Measure"/>, a feature's values; null for one that is a single value.</summary>
    public List<JsonToken>? ValuesOf(int slot) => _members[slot]?.Values ?? json.Elements(slot);

    public Rejection? Measure(out FeatureLayout? layout)
    {
        layout = null;
        var total = 0;
        _shape.ResetWrittenCount();
        for (var slot = 0; slot < _lengths.Length; slot++)
        {
            if (Find(slot) is { } rejection)
            {
                return rejection;
            }

            _lengths[slot] = ValuesOf(slot)?.Count ?? 1;
            total += _lengths[slot];
        }

        if (total > Limits.Features)
        {
            return new Rejection(RejectReason.TooLarge, $"The event has more than {Limits.Features} features.");
        }

        _shape.Write(MemoryMarshal.AsBytes(_lengths.AsSpan()));
        var shape = XxHash128.HashToUInt128(_shape.WrittenSpan);
        layout = _layouts.GetValueOrDefault(shape) ?? AddLayout(shape);
        return null;
    }

    private Rejection? Find(int slot)
    {
        // --missing cannot stand in for a whole array or object, whose size only the record can tell.
        var token = json[slot];
        if (_members[slot] is { } members)
        {
            return token.Type switch
            {
                JsonTokenType.StartObject => members.Read(json.Raw(slot, token), token.Start, _shape),
                JsonTokenType.None => new Rejection(RejectReason.MissingFeature, json.DescribeMissing(slot)),
                _ => new Rejection(RejectReason.MissingFeature, $"{SafeText.Quote(members.Path)} is not an object."),
            };
        }

        return json.Elements(slot) switch
        {
            not null when token.Type == JsonTokenType.None =>
                new Rejection(RejectReason.MissingFeature, json.DescribeMissing(slot)),
            [] => new Rejection(RejectReason.WrongLength, $"{SafeText.Quote(fields.Names[slot])} is an empty array."),
            _ => null,
        };
    }

    private FeatureLayout AddLayout(UInt128 shape)
    {
        if (_keptNames > KeptNames)
        {
            _layouts.Clear();
            _keptNames = 0;
        }

        var names = fields.Options.Features.SelectMany((feature, slot) => _members[slot]?.Names()
            ?? Enumerable.Range(0, _lengths[slot]).Select(index => PathTree.ElementName(feature, index)));
        var layout = fields.LayoutWith(names);
        _layouts[shape] = layout;
        _keptNames += layout.Count;
        return layout;
    }
}
