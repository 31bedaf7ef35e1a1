using System.Text.Json;
using Ldof.Core;
using Ldof.Core.Streaming;
using Ldof.Formats.Events;
using Ldof.Formats.Values;

namespace Ldof.Formats.Json;

/// <summary>Reads one detector's events from JSON.</summary>
/// <param name="firstSlot">Where its slots start among those that the record is searched for.</param>
internal sealed class JsonDecoder(JsonRecord record, int firstSlot, EventFields fields, TimeFormat timeFormat)
    : EventDecoder(fields, timeFormat)
{
    private const int FieldsToSuggestFrom = 200;

    private readonly JsonScanner _scanner = record.Values;
    private readonly int[] _lengths = new int[fields.Layout.Count];

    private readonly ArrayLayouts? _layouts =
        fields.Layout.Names.Any(PathTree.IsSpread) ? new(fields.Layout.Names) : null;

    /// <summary>Whether one of its fields is a record that is a bare number or array.</summary>
    public bool ReadsBareValues { get; init; }

    public override IRecordParser Parser => record;

    public override byte[] ToJson(ArraySegment<byte> record) => JsonText.OneLine(JsonRecord.WithoutMark(record));

    protected override Rejection? CheckShape() => record.Type switch
    {
        JsonTokenType.StartObject => null,
        not JsonTokenType.Null when ReadsBareValues => null,
        JsonTokenType.Number => NoObject("a bare number. Read it with --features value."),
        JsonTokenType.StartArray => NoObject("an array. Read it with --features 'value[*]'."),
        _ => NoObject("no JSON object."),
    };

    protected override Rejection? ReadFeatures(Observations into, out FeatureLayout? layout)
    {
        layout = Fields.Layout;
        if (_layouts is not null && MeasureArrays(out layout) is { } wrongSize)
        {
            return wrongSize;
        }

        var numbers = into.Reserve(layout!.Count);
        for (int slot = 0, next = 0; slot < _lengths.Length; slot++)
        {
            var elements = _scanner.Elements(firstSlot + slot);
            for (var i = 0; i < (elements?.Count ?? 1); i++, next++)
            {
                var token = elements is null ? _scanner[firstSlot + slot] : elements[i];
                if (!(token.Type == JsonTokenType.Number && Numbers.TryParse(Raw(token), out numbers[next]))
                    && ReadOtherValue(token, layout.Names[next], out numbers[next]) is { } rejection)
                {
                    return rejection;
                }
            }
        }

        return null;
    }

    protected override ReadOnlySpan<byte> Text(int slot) => Text(_scanner[firstSlot + slot]);

    protected override string DescribeMissing(int slot) =>
        DescribeMissing(_scanner[firstSlot + slot], Fields.Names[slot]);

    private Rejection NoObject(string what) =>
        Rejections.Malformed($"The record {Utf8Text.Quote(record.Json)} is {what}");

    private Rejection? MeasureArrays(out FeatureLayout? layout)
    {
        layout = null;
        var total = 0;
        for (var slot = 0; slot < _lengths.Length; slot++)
        {
            var elements = _scanner.Elements(firstSlot + slot);
            total += _lengths[slot] = elements?.Count ?? 1;

            // --missing cannot stand in for a whole array, whose length only the record can tell.
            if (elements is not null && _scanner[firstSlot + slot].Type == JsonTokenType.None)
            {
                return new Rejection(RejectReason.MissingFeature, DescribeMissing(slot));
            }

            if (elements is [])
            {
                return new Rejection(
                    RejectReason.WrongLength, $"{SafeText.Quote(Fields.Names[slot])} is an empty array.");
            }
        }

        if (total > Limits.Features)
        {
            return new Rejection(RejectReason.TooLarge, $"The event has more than {Limits.Features} features.");
        }

        layout = _layouts!.For(_lengths);
        return null;
    }

    private Rejection? ReadOtherValue(JsonToken token, string name, out double value)
    {
        value = 0;
        if (token.Type is JsonTokenType.StartArray or JsonTokenType.StartObject)
        {
            var cure = token.Type == JsonTokenType.StartArray ? name + PathTree.Wildcard : name + ".FIELD";
            return new Rejection(
                RejectReason.NotANumber, $"{DescribeMissing(token, name)} Name its numbers as {SafeText.Quote(cure)}.");
        }

        var text = Utf8Text.Trim(Text(token));
        if (Words.Boolean(text) is { } flag)
        {
            value = flag ? 1 : 0;
            return null;
        }

        return Numbers.TryParse(text, out value) ? null
            : !Words.IsMissing(text) ? Rejections.NotANumber(name, text)
            : TryFill(out value) ? null
            : token.Type == JsonTokenType.None
                ? new Rejection(RejectReason.MissingFeature, DescribeMissing(token, name))
            : Rejections.Missing(DescribeMissing(token, name));
    }

    private ReadOnlySpan<byte> Raw(JsonToken token) => record.Json.AsSpan(token.Start, token.Length);

    private ReadOnlySpan<byte> Text(JsonToken token) => token.Type switch
    {
        JsonTokenType.Null or JsonTokenType.StartArray or JsonTokenType.StartObject => [],
        _ => token.IsEscaped ? JsonText.Unescape(Raw(token)) : Raw(token),
    };

    private string DescribeMissing(JsonToken token, string name)
    {
        if (token.Type == JsonTokenType.None)
        {
            var leaves = JsonLeaves.Of(record.Json, FieldsToSuggestFrom);
            var others = leaves.Select(leaf => leaf.Path).Except(Fields.Names);
            return $"The event has no {SafeText.Quote(name)}.{Spelling.Suggestion(name, others)}";
        }

        return $"{SafeText.Quote(name)} is " + token.Type switch
        {
            JsonTokenType.StartArray => "an array, not one value.",
            JsonTokenType.StartObject => "an object, not one value.",
            JsonTokenType.Null => "null.",
            _ => token.Length == 0 ? "empty." : $"{Utf8Text.Quote(Raw(token))}.",
        };
    }
}
