using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;
using Avro;
using Ldof.Formats.Values;

namespace Ldof.Formats.Registry;

/// <summary>
/// Avro's logical types. Apache's parser refuses a whole schema over one that it cannot use, where the specification
/// falls back to the base type, and it forgets that of a named type. So they reach it as a property of our own.
/// </summary>
internal static class AvroLogicalTypes
{
    private const string Standard = "logicalType";
    private const string Own = "ldofLogicalType";

    private static readonly JsonDocumentOptions Lenient =
        new() { CommentHandling = JsonCommentHandling.Skip, AllowTrailingCommas = true };

    private static readonly HashSet<string> Keywords =
    [
        "null", "boolean", "int", "long", "float", "double", "bytes", "string",
        "record", "error", "enum", "array", "map", "fixed",
    ];

    /// <summary>The schema's text as the parser is to see it.</summary>
    public static string Hide(string schema)
    {
        var root = JsonNode.Parse(schema, documentOptions: Lenient);
        Hide(root);
        return root?.ToJsonString() ?? schema;
    }

    /// <summary>
    /// Decimals become numbers, dates ISO 8601 and UUIDs text. False leaves a value to its base type.
    /// </summary>
    public static bool TryWrite(Utf8JsonWriter json, Schema schema, ref ByteReader avro)
    {
        var stored = schema is LogicalSchema logical ? logical.BaseSchema : schema;
        switch (schema.GetProperty(Own).AsSpan().Trim('"'))
        {
            case "decimal" when stored.Tag is Schema.Type.Bytes or Schema.Type.Fixed && ScaleOf(schema) is { } scale:
                json.WriteDecimal(AvroScalars.BytesOf(stored, ref avro), scale);
                return true;
            case "uuid" when stored is FixedSchema { Size: 16 }:
                json.WriteStringValue(new Guid(avro.Take(16), bigEndian: true));
                return true;
            case "date" when stored.Tag is Schema.Type.Int:
                json.WriteTime(EpochTime.ToTicks(avro.Long(), TimeSpan.TicksPerDay));
                return true;
            case "timestamp-millis" or "local-timestamp-millis" when stored.Tag is Schema.Type.Long:
                json.WriteTime(EpochTime.ToTicks(avro.Long(), TimeSpan.TicksPerMillisecond));
                return true;
            case "timestamp-micros" or "local-timestamp-micros" when stored.Tag is Schema.Type.Long:
                json.WriteTime(EpochTime.ToTicks(avro.Long(), TimeSpan.TicksPerMicrosecond));
                return true;
            case "timestamp-nanos" or "local-timestamp-nanos" when stored.Tag is Schema.Type.Long:
                json.WriteTime(EpochTime.ToTicks(avro.Long(), EpochTime.TicksPerNanosecond));
                return true;
            default:
                return false;
        }
    }

    private static void Hide(JsonNode? node)
    {
        if (node is JsonArray items)
        {
            items.ToList().ForEach(Hide);
        }
        else if (node is JsonObject type)
        {
            type.Select(property => property.Value).ToList().ForEach(Hide);
            if (type.Remove(Standard, out var name))
            {
                type[Own] = name;

                // Around a type that is defined elsewhere, only a logical type keeps its properties. The parser
                // accepts any that it does not know.
                if (type["type"] is not JsonValue keyword || !Keywords.Contains(keyword.ToString()))
                {
                    type[Standard] = Own;
                }
            }
        }
    }

    /// <summary>Null for a decimal that is not valid.</summary>
    private static int? ScaleOf(Schema schema)
    {
        var precision = Number(schema.GetProperty("precision"));
        var scale = Number(schema.GetProperty("scale") ?? "0");
        return precision > 0 && scale <= precision && scale is >= 0 and <= JsonOutput.LargestScale ? scale : null;
    }

    private static int? Number(string? text) =>
        int.TryParse(text.AsSpan().Trim('"'), CultureInfo.InvariantCulture, out var number) ? number : null;
}
