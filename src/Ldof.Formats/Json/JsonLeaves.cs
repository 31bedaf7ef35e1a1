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

    /// <summary>Makes an array one leaf, and a set of labels one more. Otherwise every scalar is listed.</summary>
    private readonly bool _summarises;

    private JsonLeaves(ReadOnlySpan<byte> json, int most, EventFields fields, bool summarises)
    {
        (_most, _fields, _summarises) = (most, fields, summarises);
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
        new JsonLeaves(json, most, fields, summarises: false)._leaves;

    /// <summary>The fields of each event that a record is unnested into, also of JSON inside its strings.</summary>
    public static IEnumerable<IEnumerable<JsonLeaf>> OfEvents(ReadOnlySpan<byte> json, int most, EventFields fields)
    {
        var record = new JsonLeaves(json, most, fields, summarises: true);
        var byElement = record._leaves.ToLookup(leaf => leaf.Element);
        return record._elements.Where(chain => chain.Length > fields.UnnestSlots.Length)
            .Select(chain => chain.SelectMany(element => byElement[element]));
    }

    private void Visit(ReadOnlySpan<byte> json, string path, int element)
    {
        using var parsed = JsonElements.ParseFirst(json);
        Visit(parsed.RootElement, path, element);
    }

    private void Visit(JsonElement value, string path, int element)
    {
        if (_leaves.Count >= _most || path.Length > LongestPath)
        {
            return;
        }

        if (value.ValueKind == JsonValueKind.Object)
        {
            VisitObject(value, path, element);
        }
        else if (value.ValueKind != JsonValueKind.Array)
        {
            VisitScalar(value, path, element);
        }
        else if (IsUnnested(path) is var isUnnested && (isUnnested || !_summarises))
        {
            foreach (var item in value.Items().TakeWhile(_ => _leaves.Count < _most))
            {
                Visit(item, isUnnested ? path : path + PathTree.Wildcard, isUnnested ? Open(element) : element);
            }
        }
        else
        {
            Summarise(value, path, element);
        }
    }

    private void VisitObject(JsonElement value, string path, int element)
    {
        var areLabels = _summarises
            && Array.Exists(LabelSets, name => path.EndsWith(name, StringComparison.OrdinalIgnoreCase))
            && value.Members().All(member => member.Value.ValueKind == JsonValueKind.String);
        if (areLabels)
        {
            _leaves.Add(new JsonLeaf(path, ObjectKey.Spell(value)!, FieldShape.Labels, element));
        }

        var first = _leaves.Count;
        foreach (var member in value.EnumerateObject())
        {
            var name = Encoding.UTF8.GetString(Utf8Text.Trim(member.Utf8Name()));
            Visit(member.Value, path.Length == 0 ? name : $"{path}.{name}", element);
        }

        for (var i = first; areLabels && i < _leaves.Count; i++)
        {
            _leaves[i] = _leaves[i] with { Shape = FieldShape.Label };
        }
    }

    private int Open(int outer)
    {
        _elements.Add([.. _elements[outer], _elements.Count]);
        return _elements.Count - 1;
    }

    /// <summary>Pairs whose values are numbers are readings, and not labels.</summary>
    private void Summarise(JsonElement array, string path, int element)
    {
        var first = array.EnumerateArray().FirstOrDefault();
        if (first.ValueKind == JsonValueKind.Object
            && !first.EnumerateObject().Any(member => member.Value.ValueKind == JsonValueKind.Number)
            && ObjectKey.Spell(array) is { } text)
        {
            _leaves.Add(new JsonLeaf(path, text, FieldShape.Labels, element));
        }
        else if (first.ValueKind is JsonValueKind.Object or JsonValueKind.Number)
        {
            var shape = first.ValueKind == JsonValueKind.Object ? FieldShape.Objects : FieldShape.Numbers;
            _leaves.Add(new JsonLeaf(path, Encoding.UTF8.GetBytes($"{array.GetArrayLength()}"), shape, element));
        }
    }

    private void VisitScalar(JsonElement value, string path, int element)
    {
        var text = value.Text();
        if (text is [(byte)'{' or (byte)'[', ..]
            && (_summarises || IsUnnested(path) || _fields.Names.Any(name => EventFields.IsInside(name, path)))
            && JsonText.IsContainer(text))
        {
            Visit(text, path, element);
        }
        else
        {
            var shape = value.ValueKind == JsonValueKind.String ? FieldShape.Text : FieldShape.Value;
            _leaves.Add(new JsonLeaf(path, Utf8Text.Trim(text).ToArray(), shape, element));
        }
    }

    private bool IsUnnested(string path) => _fields.Options.Unnest.Contains(path, StringComparer.OrdinalIgnoreCase);
}
