using System.Buffers;
using System.Buffers.Text;
using System.Runtime.InteropServices;
using System.Text.Json;
using Ldof.Formats.Registry;
using Ldof.Formats.Values;

namespace Ldof.Formats.Json;

/// <summary>Kafka Connect's JSON has a decimal as base64, with its scale in the schema beside the payload.</summary>
internal static class ConnectDecimals
{
    /// <summary>The record with its decimals as numbers; as it is if it has none, or if they cannot be read.</summary>
    public static ArraySegment<byte> Decode(ArraySegment<byte> record)
    {
        if (!record.AsSpan().StartsWith("{\"schema\""u8) || record.AsSpan().IndexOf("Decimal\""u8) < 0)
        {
            return record;
        }

        try
        {
            using var json = JsonElements.Parse(record);
            var rewritten = new ArrayBufferWriter<byte>(record.Count);
            using var writer = new Utf8JsonWriter(rewritten, JsonText.WriterOptions);
            var (root, schema) = (json.RootElement, json.RootElement.Member("schema"u8));
            WriteMembers(writer, root, member => member.Utf8Name().SequenceEqual("payload"u8) ? schema : default);
            writer.Flush();
            return rewritten.WrittenSpan.ToArray();
        }
        catch (Exception error) when (error is InvalidDataException or ArgumentException)
        {
            return record;
        }
    }

    private static void WriteMembers(Utf8JsonWriter writer, JsonElement value, Func<JsonProperty, JsonElement> schemaOf)
    {
        writer.WriteStartObject();
        foreach (var member in value.Members())
        {
            writer.WritePropertyName(member.Utf8Name());
            Write(writer, member.Value, schemaOf(member));
        }

        writer.WriteEndObject();
    }

    private static void Write(Utf8JsonWriter writer, JsonElement value, JsonElement schema)
    {
        // Debezium's VariableScaleDecimal is an object that brings its own scale.
        var isObject = value.ValueKind == JsonValueKind.Object;
        var digits = isObject ? value.Member("value"u8) : value;
        var scale = (isObject ? value : schema.Member("parameters"u8)).Member("scale"u8).Number();
        if (schema.Member("name"u8).Text().EndsWith("Decimal"u8) && double.IsInteger(scale)
            && digits.ValueKind == JsonValueKind.String && Base64.IsValid(digits.Text(), out var length))
        {
            var bytes = new byte[length];
            Base64.DecodeFromUtf8(digits.Text(), bytes, out _, out _);
            writer.WriteDecimal(bytes, (int)scale);
        }
        else if (isObject && schema.Member("fields"u8) is { ValueKind: JsonValueKind.Array } list)
        {
            Dictionary<string, JsonElement> fields = [];
            foreach (var field in list.Items())
            {
                fields[Utf8Text.Decode(field.Member("field"u8).Text())] = field;
            }

            WriteMembers(writer, value, member => fields.GetValueOrDefault(Utf8Text.Decode(member.Utf8Name())));
        }
        else if (value.ValueKind == JsonValueKind.Array
            && schema.Member("items"u8) is { ValueKind: JsonValueKind.Object } items)
        {
            writer.WriteStartArray();
            value.Items().ToList().ForEach(item => Write(writer, item, items));
            writer.WriteEndArray();
        }
        else
        {
            writer.WriteRawValue(JsonMarshal.GetRawUtf8Value(value), skipInputValidation: true);
        }
    }
}
