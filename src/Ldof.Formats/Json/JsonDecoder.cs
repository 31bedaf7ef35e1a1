using System.Text.Json;
using Ldof.Core;
using Ldof.Core.Batches;
using Ldof.Core.Expressions;
using Ldof.Formats.Events;
using Ldof.Formats.Values;

namespace Ldof.Formats.Json;

/// <summary>Reads one detector's events from JSON.</summary>
internal sealed class JsonDecoder : EventDecoder
{
    private readonly JsonRecord _record;
    private readonly JsonFields _json;
    private readonly VaryingFeatures? _varying;
    private readonly Unnester? _unnester;

    /// <param name="firstSlot">Where its slots start among those that the record is searched for.</param>
    public JsonDecoder(JsonRecord record, int firstSlot, EventFields fields, TimeFormat timeFormat)
        : base(fields, timeFormat)
    {
        _record = record;
        _json = new JsonFields(record, firstSlot, fields);
        _varying = VaryingFeatures.AreIn(fields) ? new VaryingFeatures(fields, _json) : null;
        _unnester = fields.UnnestSlots.Length > 0 ? new Unnester(this, _json, fields) : null;
    }

    /// <summary>Whether one of its fields is a record that is a bare number or array.</summary>
    public bool ReadsBareValues { get; init; }

    public override IRecordParser Parser => _record;

    public override byte[] ToJson(ArraySegment<byte> record) => _record.ToJson(record);

    protected override Rejection? CheckShape() => _record.Type switch
    {
        JsonTokenType.StartObject => null,
        not JsonTokenType.Null when ReadsBareValues => null,
        JsonTokenType.Number => NoObject("a bare number. Read it with --features value."),
        JsonTokenType.StartArray => NoObject("an array. Read it with --features 'value[*]', or --unnest value."),
        _ => NoObject("no JSON object."),
    };

    protected override void ReadEvents(in RawRecord record, Observations into)
    {
        if (_unnester is null)
        {
            base.ReadEvents(record, into);
        }
        else
        {
            _unnester.Read(record, into);
        }
    }

    protected override Rejection? FindLayout(out FeatureLayout? layout) =>
        _varying is null ? base.FindLayout(out layout) : _varying.Measure(out layout);

    protected override Rejection? ReadFeatures(FeatureLayout layout, Span<double> numbers)
    {
        for (int slot = 0, next = 0; next < numbers.Length; slot++)
        {
            var several = _varying?.ValuesOf(slot);
            for (var i = 0; i < (several?.Count ?? 1); i++, next++)
            {
                var token = several is null ? _json[slot] : several[i];
                if (!(token.Type == JsonTokenType.Number && Numbers.TryParse(_json.Raw(slot, token), out numbers[next]))
                    && ReadOtherValue(slot, token, layout.Names[next], out numbers[next]) is { } rejection)
                {
                    return rejection;
                }
            }
        }

        return null;
    }

    public override ReadOnlySpan<byte> Text(int slot) => _json.Text(slot, _json[slot]);

    public override bool IsAbsent(int slot) => _json[slot].Type is not JsonTokenType.String;

    public override ReadOnlySpan<byte> Container(int slot) =>
        _json[slot] is { Type: JsonTokenType.StartObject or JsonTokenType.StartArray } token
            ? _json.Raw(slot, token).AsSpan()
            : [];

    /// <summary>To an expression, an object or an array is the text of its JSON.</summary>
    protected override Value ValueOf(int slot)
    {
        var token = _json[slot];
        var raw = _json.Raw(slot, token);
        return token.Type switch
        {
            JsonTokenType.None or JsonTokenType.Null => Value.Missing,
            JsonTokenType.Number when Numbers.TryParse(raw, out var number) => new Value(ValueKind.Number, number, raw),
            JsonTokenType.True or JsonTokenType.False => Value.Of(token.Type == JsonTokenType.True),
            _ => Words.AsValue(token.IsEscaped ? JsonText.Unescape(raw) : raw),
        };
    }

    public override string DescribeMissing(int slot) => _json.DescribeMissing(slot);

    private Rejection NoObject(string what) =>
        Rejections.Malformed($"The record {Utf8Text.Quote(_record.Json)} is {what}");

    private Rejection? ReadOtherValue(int slot, JsonToken token, string name, out double value)
    {
        value = 0;
        if (token.Type is JsonTokenType.StartArray or JsonTokenType.StartObject)
        {
            var cure = token.Type == JsonTokenType.StartArray ? name + PathTree.Wildcard : name + ".*";
            return new Rejection(
                RejectReason.NotANumber,
                $"{_json.DescribeMissing(slot, token, name)} Name its numbers as {SafeText.Quote(cure)}.");
        }

        var text = Utf8Text.Trim(TryReadOutside(slot, out var header) ? header : _json.Text(slot, token));
        if (Words.Boolean(text) is { } flag)
        {
            value = flag ? 1 : 0;
            return null;
        }

        return Numbers.TryParse(text, out value) ? null
            : !Words.IsMissing(text) ? Rejections.NotANumber(name, text)
            : TryFill(out value) ? null
            : token.Type == JsonTokenType.None
                ? new Rejection(RejectReason.MissingFeature, _json.DescribeMissing(slot, token, name))
            : Rejections.Missing(_json.DescribeMissing(slot, token, name));
    }
}
