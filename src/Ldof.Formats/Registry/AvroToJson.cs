using System.Text.Json;
using Avro;
using Ldof.Formats.Events;

namespace Ldof.Formats.Registry;

/// <summary>
/// Rewrites an Avro value as plain JSON, by the schema that wrote it. Apache's own reader is not used for this: it
/// allocates whatever length a record claims, and recurses as deep as a record goes.
/// </summary>
internal sealed class AvroToJson(IReadOnlyList<EventFields> detectors)
{
    private readonly HashSet<string>[] _wanted =
    [
        .. detectors.Select(fields =>
            fields.Names.SelectMany(name => name.Split('.', '[')).ToHashSet(StringComparer.OrdinalIgnoreCase)),
    ];

    public void Write(Utf8JsonWriter json, Schema schema, ref ByteReader avro)
    {
        JsonOutput.CheckBounds(json);
        switch (schema)
        {
            case UnionSchema union:
                Write(json, union[avro.Index(union.Count)], ref avro);
                break;
            case RecordSchema record:
                json.WriteStartObject();
                foreach (var field in record.Fields)
                {
                    WriteField(json, field, ref avro);
                }

                json.WriteEndObject();
                break;
            case ArraySchema array:
                json.WriteStartArray();
                WriteItems(json, array.ItemSchema, areNamed: false, ref avro);
                json.WriteEndArray();
                break;
            case MapSchema map:
                json.WriteStartObject();
                WriteItems(json, map.ValueSchema, areNamed: true, ref avro);
                json.WriteEndObject();
                break;
            case var _ when AvroLogicalTypes.TryWrite(json, schema, ref avro):
                break;
            case LogicalSchema logical:
                Write(json, logical.BaseSchema, ref avro);
                break;
            default:
                AvroScalars.Write(json, schema, ref avro);
                break;
        }
    }

    private void WriteItems(Utf8JsonWriter json, Schema item, bool areNamed, ref ByteReader avro)
    {
        while (avro.BlockCount() is > 0 and var count)
        {
            for (; count > 0; count--)
            {
                if (areNamed)
                {
                    json.WritePropertyName(avro.Sized());
                }

                Write(json, item, ref avro);
            }
        }
    }

    /// <summary>
    /// A field that a newer schema has renamed keeps the old name, if that is the one in the options. It is written
    /// once for each name that a detector knows it by.
    /// </summary>
    private void WriteField(Utf8JsonWriter json, Field field, ref ByteReader avro)
    {
        if (field.Aliases is not { Count: > 0 })
        {
            json.WritePropertyName(field.Name);
            Write(json, field.Schema, ref avro);
            return;
        }

        var start = avro;
        foreach (var name in _wanted.Select(wanted => NameIn(wanted, field)).Distinct())
        {
            avro = start;
            json.WritePropertyName(name);
            Write(json, field.Schema, ref avro);
        }
    }

    private static string NameIn(HashSet<string> wanted, Field field) =>
        wanted.Contains(field.Name) ? field.Name : field.Aliases.FirstOrDefault(wanted.Contains) ?? field.Name;
}
