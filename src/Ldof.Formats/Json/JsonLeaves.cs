using System.Text;
using System.Text.Json;
using Ldof.Formats.Events;
using Ldof.Formats.Values;

namespace Ldof.Formats.Json;

/// <param name="Path">As --features would name it, with [*] for any element of an array.</param>
internal readonly record struct JsonLeaf(string Path, byte[] Text);

/// <summary>Lists the fields of a record, to choose among them or to suggest one.</summary>
internal sealed class JsonLeaves(int most, EventFields fields)
{
    private const int LongestPath = 500;

    private readonly List<JsonLeaf> _leaves = [];

    /// <summary>The record's first scalars; none when it is not JSON.</summary>
    /// <param name="fields">Tells which arrays are unnested, and which strings a path goes into.</param>
    public static List<JsonLeaf> Of(ReadOnlySpan<byte> json, int most, EventFields fields)
    {
        try
        {
            var lister = new JsonLeaves(most, fields);
            var reader = new Utf8JsonReader(json, JsonScanner.Options);
            reader.Read();
            lister.Visit(ref reader, reader.TokenType == JsonTokenType.StartObject ? "" : PathTree.WholeValue);
            return lister._leaves;
        }
        catch (JsonException)
        {
            return [];
        }
    }

    private void Visit(ref Utf8JsonReader reader, string path)
    {
        if (_leaves.Count >= most || path.Length > LongestPath)
        {
            reader.Skip();
        }
        else if (reader.TokenType == JsonTokenType.StartObject)
        {
            while (reader.Read() && reader.TokenType == JsonTokenType.PropertyName)
            {
                var name = Encoding.UTF8.GetString(Utf8Text.Trim(JsonText.Content(reader)));
                reader.Read();
                Visit(ref reader, path.Length == 0 ? name : $"{path}.{name}");
            }
        }
        else if (reader.TokenType == JsonTokenType.StartArray)
        {
            var elements = IsUnnested(path) ? path : path + PathTree.Wildcard;
            while (reader.Read() && reader.TokenType != JsonTokenType.EndArray)
            {
                Visit(ref reader, elements);
            }
        }
        else
        {
            VisitScalar(reader.TokenType == JsonTokenType.Null ? [] : JsonText.Content(reader), path);
        }
    }

    private void VisitScalar(ReadOnlySpan<byte> text, string path)
    {
        if (text is [(byte)'{' or (byte)'[', ..]
            && (IsUnnested(path) || fields.Names.Any(name => EventFields.IsInside(name, path)))
            && JsonText.IsContainer(text))
        {
            var inner = new Utf8JsonReader(text, JsonScanner.Options);
            inner.Read();
            Visit(ref inner, path);
        }
        else
        {
            _leaves.Add(new JsonLeaf(path, Utf8Text.Trim(text).ToArray()));
        }
    }

    private bool IsUnnested(string path) => fields.Options.Unnest.Contains(path, StringComparer.OrdinalIgnoreCase);
}
