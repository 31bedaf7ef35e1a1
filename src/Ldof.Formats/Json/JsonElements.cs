using System.Runtime.InteropServices;
using System.Text.Json;
using Ldof.Core;
using Ldof.Formats.Values;

namespace Ldof.Formats.Json;

/// <summary>Reads parsed JSON whose shape is not sure. What is absent or of another kind is empty.</summary>
internal static class JsonElements
{
    /// <exception cref="InvalidDataException">It is not JSON.</exception>
    public static JsonDocument Parse(ArraySegment<byte> json)
    {
        try
        {
            return JsonDocument.Parse(JsonRecord.WithoutMark(json), new() { MaxDepth = Limits.Nesting });
        }
        catch (JsonException)
        {
            throw new InvalidDataException($"{Utf8Text.Quote(json)} is not valid JSON");
        }
    }

    /// <summary>The value that the text starts with, whatever follows it.</summary>
    /// <exception cref="JsonException">It is not JSON.</exception>
    public static JsonDocument ParseFirst(ReadOnlySpan<byte> json)
    {
        var reader = new Utf8JsonReader(json, JsonScanner.Options);
        return JsonDocument.ParseValue(ref reader);
    }

    public static JsonElement Member(this JsonElement value, ReadOnlySpan<byte> name)
    {
        foreach (var member in value.Members())
        {
            if (member.Utf8Name().SequenceEqual(name))
            {
                return member.Value;
            }
        }

        return default;
    }

    public static IEnumerable<JsonProperty> Members(this JsonElement value) =>
        value.ValueKind == JsonValueKind.Object ? value.EnumerateObject() : [];

    public static IEnumerable<JsonElement> Items(this JsonElement value) =>
        value.ValueKind == JsonValueKind.Array ? value.EnumerateArray() : [];

    /// <summary>A string's content, or a number or truth value as it is written.</summary>
    public static ReadOnlySpan<byte> Text(this JsonElement value) => value.ValueKind switch
    {
        JsonValueKind.String => Unescaped(JsonMarshal.GetRawUtf8Value(value)[1..^1]),
        JsonValueKind.Number or JsonValueKind.True or JsonValueKind.False => JsonMarshal.GetRawUtf8Value(value),
        _ => [],
    };

    /// <summary>NaN for what is no finite number, in quotes or not.</summary>
    public static double Number(this JsonElement value) =>
        Numbers.TryParse(value.Text(), out var number) ? number : double.NaN;

    /// <summary>NaN for null, and for the words that stand for NaN or an infinity.</summary>
    /// <exception cref="InvalidDataException">It is anything else but a number.</exception>
    public static double Reading(this JsonElement value) =>
        Numbers.TryParse(value.Text(), out var number) ? number
        : value.ValueKind == JsonValueKind.Null || Words.IsNotFinite(value.Text()) ? double.NaN
        : throw new InvalidDataException($"a value is {Utf8Text.Quote(value.Text())}, not a number");

    public static ReadOnlySpan<byte> Utf8Name(this JsonProperty member) =>
        Unescaped(JsonMarshal.GetRawUtf8PropertyName(member));

    private static ReadOnlySpan<byte> Unescaped(ReadOnlySpan<byte> content) =>
        content.Contains((byte)'\\') ? JsonText.Unescape(content) : content;
}
