using System.Buffers.Binary;
using System.Text.Json;
using Avro;

namespace Ldof.Formats.Registry;

/// <summary>Writes Avro's single values as a producer of JSON would have.</summary>
internal static class AvroScalars
{
    public static void Write(Utf8JsonWriter json, Schema schema, ref ByteReader avro)
    {
        switch (schema.Tag)
        {
            case Schema.Type.Boolean:
                json.WriteBooleanValue(avro.Take(1)[0] != 0);
                break;
            case Schema.Type.Int or Schema.Type.Long:
                json.WriteNumberValue(avro.Long());
                break;
            case Schema.Type.Float:
                json.WriteReal(BinaryPrimitives.ReadSingleLittleEndian(avro.Take(sizeof(float))));
                break;
            case Schema.Type.Double:
                json.WriteReal(BinaryPrimitives.ReadDoubleLittleEndian(avro.Take(sizeof(double))));
                break;
            case Schema.Type.String:
                json.WriteStringValue(avro.Sized());
                break;
            case Schema.Type.Bytes or Schema.Type.Fixed:
                json.WriteBase64StringValue(BytesOf(schema, ref avro));
                break;
            case Schema.Type.Enumeration when schema is EnumSchema symbols:
                json.WriteStringValue(symbols[avro.Index(symbols.Count)]);
                break;
            default:
                json.WriteNullValue();
                break;
        }
    }

    public static ReadOnlySpan<byte> BytesOf(Schema schema, scoped ref ByteReader avro) =>
        schema is FixedSchema { Size: var size } ? avro.Take(size) : avro.Sized();
}
