using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json;
using Ldof.Core;
using Ldof.Formats.Events;
using Ldof.Formats.Json;
using Ldof.Formats.Values;

namespace Ldof.Host.Tuning.Profiling;

/// <summary>Spreads records out into a column for each field, and a row for each unnested element.</summary>
internal sealed class Flattener(IReadOnlyList<string> unnest)
{
    private const int MostColumns = 500;
    private const int MostCells = 4_000_000;
    private const int LongestText = Limits.KeyBytes;

    private readonly OrderedDictionary<string, (FieldShape Shape, List<string?> Texts)> _columns = [];
    private readonly List<(string Path, FieldShape Shape, string Text)> _cells = [];
    private readonly ObjectKey _labels = new();

    /// <summary>For each row, its record.</summary>
    public List<RawRecord> Sources { get; } = [];

    /// <summary>The paths of the arrays of objects that were passed over.</summary>
    public SortedSet<string> Arrays { get; } = new(StringComparer.Ordinal);

    public bool HasVectors { get; private set; }

    private bool IsFull => (long)Sources.Count * _columns.Count >= MostCells;

    public void Add(RawRecord record)
    {
        if (!IsFull && Parse(record.Value) is { ValueKind: JsonValueKind.Object } root)
        {
            Expand(root, path: "", level: 0, record);
        }
    }

    public List<FieldColumn> Columns() =>
    [
        .. _columns.Select(column => new FieldColumn(
            column.Key,
            column.Value.Shape,
            [.. column.Value.Texts, .. new string?[Sources.Count - column.Value.Texts.Count]])),
    ];

    private static JsonElement? Parse(ReadOnlySpan<byte> text) =>
        JsonText.IsContainer(text) ? JsonElement.Parse(text, new() { MaxDepth = Limits.Nesting }) : null;

    /// <summary>As the readers decode it, where a JsonElement would throw on half a surrogate pair.</summary>
    private static ReadOnlySpan<byte> Unescaped(ReadOnlySpan<byte> content) =>
        content.Contains((byte)'\\') ? JsonText.Unescape(content) : content;

    private void Expand(JsonElement value, string path, int level, RawRecord record)
    {
        var outer = _cells.Count;
        var array = Visit(value, path, unnest.ElementAtOrDefault(level), FieldShape.Value);
        if (level == unnest.Count)
        {
            AddRow(record);
        }
        else if (array is { } elements)
        {
            foreach (var element in elements.EnumerateArray().TakeWhile(_ => !IsFull))
            {
                Expand(element, unnest[level], level + 1, record);
            }
        }

        CollectionsMarshal.SetCount(_cells, outer);
    }

    /// <returns>The array at the wanted path, if it is in here.</returns>
    private JsonElement? Visit(JsonElement value, string path, string? wanted, FieldShape shape)
    {
        var raw = JsonMarshal.GetRawUtf8Value(value);
        switch (value.ValueKind)
        {
            case JsonValueKind.Array when path == wanted:
                return value;
            case JsonValueKind.Array when value.GetArrayLength() > 0:
                VisitArray(value, path, raw);
                break;
            case JsonValueKind.Object when path.Count(c => c == '.') < Limits.Nesting / 2:
                return VisitObject(value, path, wanted, raw);
            case JsonValueKind.String:
                var text = Unescaped(raw[1..^1]);
                if (Parse(text) is { } inner)
                {
                    return Visit(inner, path, wanted, shape);
                }

                AddCell(path, shape == FieldShape.Label ? shape : FieldShape.Text, text);
                break;
            case JsonValueKind.Number or JsonValueKind.True or JsonValueKind.False:
                AddCell(path, shape, raw);
                break;
        }

        return null;
    }

    private JsonElement? VisitObject(JsonElement value, string path, string? wanted, ReadOnlySpan<byte> raw)
    {
        var isLabels = FieldNames.LabelSets.Any(name => path.EndsWith(name, StringComparison.OrdinalIgnoreCase))
            && value.EnumerateObject().All(member => member.Value.ValueKind == JsonValueKind.String);
        if (isLabels && _labels.TrySpell(raw, out var labels))
        {
            AddCell(path, FieldShape.Labels, labels);
        }

        JsonElement? found = null;
        foreach (var member in value.EnumerateObject())
        {
            var name = Encoding.UTF8.GetString(Unescaped(JsonMarshal.GetRawUtf8PropertyName(member)));
            var inner = path.Length == 0 ? name : $"{path}.{name}";
            found = Visit(member.Value, inner, wanted, isLabels ? FieldShape.Label : FieldShape.Value) ?? found;
        }

        return found;
    }

    /// <summary>Pairs whose values are numbers are readings, and not labels.</summary>
    private void VisitArray(JsonElement array, string path, ReadOnlySpan<byte> raw)
    {
        if (array[0].ValueKind != JsonValueKind.Object)
        {
            HasVectors |= array[0].ValueKind == JsonValueKind.Number;
        }
        else if (!array[0].EnumerateObject().Any(member => member.Value.ValueKind == JsonValueKind.Number)
            && _labels.TrySpell(raw, out var labels))
        {
            AddCell(path, FieldShape.Labels, labels);
        }
        else if (Arrays.Count < MostColumns)
        {
            Arrays.Add(path);
        }
    }

    private void AddCell(string path, FieldShape shape, ReadOnlySpan<byte> text)
    {
        // A name with a star would be taken for a pattern.
        if (text.Length is > 0 and <= LongestText && !string.IsNullOrWhiteSpace(path) && !path.Contains('*'))
        {
            _cells.Add((path, shape, Utf8Text.Decode(text)));
        }
    }

    private void AddRow(RawRecord record)
    {
        foreach (var (path, shape, text) in _cells)
        {
            if (_columns.TryGetValue(path, out var column)
                || (_columns.Count < MostColumns && _columns.TryAdd(path, column = (shape, []))))
            {
                CollectionsMarshal.SetCount(column.Texts, Sources.Count + 1);
                column.Texts[^1] = text;
            }
        }

        Sources.Add(record);
    }
}
