using System.Buffers;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Unicode;
using Ldof.Core;
using Ldof.Formats.Events;
using Ldof.Formats.Values;

namespace Ldof.Formats.Json;

/// <summary>Chores on JSON text.</summary>
internal static class JsonText
{
    /// <summary>Leaves letters of all languages readable; control characters are still escaped.</summary>
    public static JsonWriterOptions WriterOptions => new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    /// <summary>
    /// The content of a JSON string. Half a surrogate pair, which has no UTF-8, stays as it was written.
    /// </summary>
    public static ReadOnlySpan<byte> Unescape(ReadOnlySpan<byte> content)
    {
        byte[] quoted = [(byte)'"', .. content, (byte)'"'];
        var reader = new Utf8JsonReader(quoted);
        reader.Read();
        try
        {
            var text = new byte[content.Length];
            return text.AsSpan(0, reader.CopyString(text));
        }
        catch (InvalidOperationException)
        {
            return content;
        }
    }

    /// <summary>The text of the name or single value that a reader stands on.</summary>
    public static ReadOnlySpan<byte> Content(scoped in Utf8JsonReader reader) =>
        reader.ValueIsEscaped ? Unescape(reader.ValueSpan) : reader.ValueSpan;

    /// <summary>Whether a string's content is an object or an array.</summary>
    public static bool IsContainer(ReadOnlySpan<byte> text) =>
        Utf8Text.Trim(text) is [(byte)'{', .., (byte)'}'] or [(byte)'[', .., (byte)']']
        && Check(text, JsonScanner.Options) is null;

    /// <summary>Null for one valid JSON value.</summary>
    public static JsonException? Check(ReadOnlySpan<byte> json, JsonReaderOptions options)
    {
        try
        {
            var reader = new Utf8JsonReader(json, options);
            reader.Read();
            reader.Skip();
            reader.Read();
            return null;
        }
        catch (JsonException error)
        {
            return error;
        }
    }

    public static Rejection Explain(ReadOnlySpan<byte> json, JsonException error)
    {
        if (error.Message.Contains("maximum configured depth", StringComparison.Ordinal))
        {
            return Rejections.TooDeep;
        }

        var at = error.LineNumber == 0 ? (int)Math.Min(error.BytePositionInLine ?? 0, json.Length) : 0;
        var near = json[Math.Max(0, at - 1)..Math.Min(json.Length, at + 9)];
        return Rejections.Malformed(
            Utf8Text.Trim(json).IsEmpty ? "The record is empty."
            : json is not [(byte)'{' or (byte)'[', ..] && (json.ContainsAnyInRange<byte>(0, 8) || !Utf8.IsValid(json))
                ? "The record is binary, not JSON. For Avro or Protobuf on a topic, set --schema-registry."
            : near.IndexOf("NaN"u8) >= 0 || near.IndexOf("Infinity"u8) >= 0
                ? "The record is not JSON, which has no NaN or Infinity. Write null for a missing number."
            : at == json.Length ? $"The record is not JSON: it ends too soon. It starts {Utf8Text.Quote(json)}."
            : $"The record is not JSON, from {Utf8Text.Quote(json[at..])} on.");
    }

    /// <summary>One line of valid JSON with every token as it was; what is not JSON becomes a string.</summary>
    public static byte[] OneLine(ReadOnlySpan<byte> json)
    {
        if (Check(json, JsonScanner.Options) is not null)
        {
            return AsString(json);
        }

        var line = Utf8.IsValid(json) ? json.ToArray() : Encoding.UTF8.GetBytes(Utf8Text.Decode(json));
        var (length, isInString, isEscaped) = (0, false, false);
        foreach (var b in line)
        {
            if (isInString || b > ' ')
            {
                line[length++] = b;
            }

            isInString ^= b == '"' && !isEscaped;
            isEscaped = b == '\\' && !isEscaped;
        }

        return length == line.Length ? line : line[..length];
    }

    public static byte[] AsString(ReadOnlySpan<byte> text)
    {
        var json = new ArrayBufferWriter<byte>();
        using var writer = new Utf8JsonWriter(json, WriterOptions);
        writer.WriteStringValue(Utf8Text.Decode(text));
        writer.Flush();
        return json.WrittenSpan.ToArray();
    }
}
