using System.Text;
using System.Text.Json;
using Ldof.Formats.Events;
using Ldof.Formats.Values;

namespace Ldof.Formats.Json;

internal enum FieldShape
{
    Value,

    /// <summary>A single value that is written in quotes.</summary>
    Text,

    /// <summary>An object or a list of pairs that names a series, as one text.</summary>
    Labels,

    /// <summary>One of those labels.</summary>
    Label,

    /// <summary>An array of numbers, whose text is its length.</summary>
    Numbers,

    /// <summary>An array of objects, whose text is its length.</summary>
    Objects,
}

/// <param name="Path">As --features would name it, with [*] for any element of an array.</param>
/// <param name="Element">Numbers the unnested element that holds it; 0 for the record itself.</param>
internal readonly record struct JsonLeaf(string Path, byte[] Text, FieldShape Shape, int Element);

/// <summary>Lists the fields of a record, to choose among them, to suggest one, or to design a detector.</summary>
internal sealed class JsonLeaves
{
    private const int LongestPath = 500;

    private static readonly string[] LabelSets = ["labels", "tags", "attributes", "dimensions"];

    private readonly List<JsonLeaf> _leaves = [];

    /// <summary>For the record and each unnested element: itself and those that it lies in, outermost first.</summary>
    private readonly List<int[]> _elements = [[0]];

    private readonly int _most;
    private readonly EventFields _fields;

    /// <summary>Null to list every scalar. With it, an array is one leaf, and a set of labels is one more.</summary>
    private readonly ObjectKey? _labels;

    private JsonLeaves(ReadOnlySpan<byte> json, int most, EventFields fields, ObjectKey? labels)
    {
        (_most, _fields, _labels) = (most, fields, labels);
        try
        {
            Visit(json, json.TrimStart(" \t\r\n"u8) is [(byte)'{', ..] ? "" : PathTree.WholeValue, element: 0);
        }
        catch (JsonException)
        {
            _leaves.Clear();
            _elements.Clear();
        }
    }

    /// <summary>The record's first scalars; none when it is not JSON.</summary>
    /// <param name="fields">Tells which arrays are unnested, and which strings a path goes into.</param>
    public static List<JsonLeaf> Of(ReadOnlySpan<byte> json, int most, EventFields fields) =>
        new JsonLeaves(json, most, fields, labels: null)._leaves;

    /// <summary>The fields of each event that a record is unnested into, also of JSON inside its strings.</summary>
    public static IEnumerable<IEnumerable<JsonLeaf>> OfEvents(
        ReadOnlySpan<byte> json, int most, EventFields fields, ObjectKey labels)
    {
        var record = new JsonLeaves(json, most, fields, labels);
        var byElement = record._leaves.ToLookup(leaf => leaf.Element);
        return record._elements.Where(chain => chain.Length > fields.UnnestSlots.Length)
            .Select(chain => chain.SelectMany(element => byElement[element]));
    }

    private void Visit(ReadOnlySpan<byte> json, string path, int element)
    {
        var reader = new Utf8JsonReader(json, JsonScanner.Options);
        reader.Read();
        Visit(json, ref reader, path, element);
    }

    private void Visit(ReadOnlySpan<byte> json, ref Utf8JsonReader reader, string path, int element)
    {
        var (start, first) = ((int)reader.TokenStartIndex, _leaves.Count);
        if (_leaves.Count >= _most || path.Length > LongestPath)
        {
            reader.Skip();
        }
        else if (reader.TokenType == JsonTokenType.StartObject)
        {
            var areTexts = true;
            while (reader.Read() && reader.TokenType == JsonTokenType.PropertyName)
            {
                var name = Encoding.UTF8.GetString(Utf8Text.Trim(JsonText.Content(reader)));
                areTexts &= reader.Read() && reader.TokenType == JsonTokenType.String;
                Visit(json, ref reader, path.Length == 0 ? name : $"{path}.{name}", element);
            }

            if (_labels is not null && areTexts
                && Array.Exists(LabelSets, name => path.EndsWith(name, StringComparison.OrdinalIgnoreCase))
                && _labels.TrySpell(json[start..(int)reader.BytesConsumed], out var labels))
            {
                for (var i = first; i < _leaves.Count; i++)
                {
                    _leaves[i] = _leaves[i] with { Shape = FieldShape.Label };
                }

                _leaves.Insert(first, new JsonLeaf(path, labels.ToArray(), FieldShape.Labels, element));
            }
        }
        else if (reader.TokenType != JsonTokenType.StartArray)
        {
            var shape = reader.TokenType == JsonTokenType.String ? FieldShape.Text : FieldShape.Value;
            VisitScalar(reader.TokenType == JsonTokenType.Null ? [] : JsonText.Content(reader), path, shape, element);
        }
        else if (_labels is not null && !IsUnnested(path))
        {
            reader.Skip();
            Summarise(json[start..(int)reader.BytesConsumed], path, element, _labels);
        }
        else
        {
            var isUnnested = IsUnnested(path);
            while (reader.Read() && reader.TokenType != JsonTokenType.EndArray)
            {
                var inner = isUnnested && _leaves.Count < _most ? Open(element) : element;
                Visit(json, ref reader, isUnnested ? path : path + PathTree.Wildcard, inner);
            }
        }
    }

    private int Open(int outer)
    {
        _elements.Add([.. _elements[outer], _elements.Count]);
        return _elements.Count - 1;
    }

    /// <summary>Pairs whose values are numbers are readings, and not labels.</summary>
    private void Summarise(ReadOnlySpan<byte> json, string path, int element, ObjectKey labels)
    {
        var array = JsonElement.Parse(json, new() { MaxDepth = JsonScanner.Options.MaxDepth });
        var first = array.EnumerateArray().FirstOrDefault();
        if (first.ValueKind == JsonValueKind.Object
            && !first.EnumerateObject().Any(member => member.Value.ValueKind == JsonValueKind.Number)
            && labels.TrySpell(json, out var text))
        {
            _leaves.Add(new JsonLeaf(path, text.ToArray(), FieldShape.Labels, element));
        }
        else if (first.ValueKind is JsonValueKind.Object or JsonValueKind.Number)
        {
            var shape = first.ValueKind == JsonValueKind.Object ? FieldShape.Objects : FieldShape.Numbers;
            _leaves.Add(new JsonLeaf(path, Encoding.UTF8.GetBytes($"{array.GetArrayLength()}"), shape, element));
        }
    }

    private void VisitScalar(ReadOnlySpan<byte> text, string path, FieldShape shape, int element)
    {
        if (text is [(byte)'{' or (byte)'[', ..]
            && (_labels is not null || IsUnnested(path) || _fields.Names.Any(name => EventFields.IsInside(name, path)))
            && JsonText.IsContainer(text))
        {
            Visit(text, path, element);
        }
        else
        {
            _leaves.Add(new JsonLeaf(path, Utf8Text.Trim(text).ToArray(), shape, element));
        }
    }

    private bool IsUnnested(string path) => _fields.Options.Unnest.Contains(path, StringComparer.OrdinalIgnoreCase);
}
