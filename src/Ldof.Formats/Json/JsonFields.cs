using System.Runtime.CompilerServices;
using System.Text.Json;
using Ldof.Core;
using Ldof.Core.Numerics;
using Ldof.Formats.Events;
using Ldof.Formats.Values;

namespace Ldof.Formats.Json;

/// <summary>
/// One detector's slots in the record that was parsed last. Under <c>--unnest</c> each array has a scanner of its own,
/// which holds the slots that lie in its current element.
/// </summary>
internal sealed class JsonFields
{
    private const int FieldsToSuggestFrom = 200;

    private readonly JsonRecord _record;
    private readonly EventFields _fields;
    private readonly (JsonScanner Scanner, int Slot)[] _places;

    /// <param name="firstSlot">Where its slots start among those that the record is searched for.</param>
    public JsonFields(JsonRecord record, int firstSlot, EventFields fields)
    {
        _record = record;
        _fields = fields;
        Levels = [.. fields.UnnestSlots.Select(slot => new JsonScanner(new PathTree([fields], fields.Names[slot])))];
        _places =
        [
            .. fields.Names.Select((_, slot) =>
                fields.LevelOf(slot) is >= 0 and var level ? (Levels[level], slot) : (record.Values, firstSlot + slot)),
        ];
    }

    /// <summary>For each unnested array, outermost first, the scanner of its elements.</summary>
    public JsonScanner[] Levels { get; }

    /// <summary>Looking for a likelier name reads the record again, so one with many elements does it once.</summary>
    public bool MaySuggest { get; set; } = true;

    /// <summary>How many bytes of values have been read since this was set.</summary>
    public long BytesRead { get; set; }

    public ref readonly JsonToken this[int slot] => ref _places[slot].Scanner[_places[slot].Slot];

    /// <summary>Null unless the slot is a whole array.</summary>
    public List<JsonToken>? Elements(int slot) => _places[slot].Scanner.Elements(_places[slot].Slot);

    /// <summary>A token of that slot as it was written, a string without its quotes.</summary>
    [MethodImpl(Hot.Inline)]
    public ArraySegment<byte> Raw(int slot, JsonToken token)
    {
        BytesRead += token.Length;
        return _places[slot].Scanner.Raw(token);
    }

    /// <summary>Empty for what is no single value.</summary>
    [MethodImpl(Hot.Inline)]
    public ReadOnlySpan<byte> Text(int slot, JsonToken token) => token.Type switch
    {
        JsonTokenType.None or JsonTokenType.Null or JsonTokenType.StartArray or JsonTokenType.StartObject => [],
        _ => token.IsEscaped ? JsonText.Unescape(Raw(slot, token)) : Raw(slot, token),
    };

    public string DescribeMissing(int slot) => DescribeMissing(slot, this[slot], _fields.Names[slot]);

    public string DescribeMissing(int slot, JsonToken token, string name)
    {
        if (token.Type == JsonTokenType.None)
        {
            var leaves = MaySuggest ? JsonLeaves.Of(_record.Json, FieldsToSuggestFrom, _fields) : [];
            var others = leaves.Select(leaf => leaf.Path).Except(_fields.Names);
            MaySuggest = Levels.Length == 0;
            return $"The event has no {SafeText.Quote(name)}.{_fields.Suggestion(slot, name, others)}";
        }

        return $"{SafeText.Quote(name)} is " + token.Type switch
        {
            JsonTokenType.StartArray => "an array, not one value.",
            JsonTokenType.StartObject => "an object, not one value.",
            JsonTokenType.Null => "null.",
            _ => token.Length == 0 ? "empty." : $"{Utf8Text.Quote(Raw(slot, token))}.",
        };
    }
}
