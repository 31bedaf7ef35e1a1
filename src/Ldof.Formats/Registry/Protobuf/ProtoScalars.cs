using System.Text;
using System.Text.Json;
using FieldType = Google.Protobuf.Reflection.FieldDescriptorProto.Type;

namespace Ldof.Formats.Registry.Protobuf;

/// <summary>Writes Protobuf's single values as a producer of JSON would have. No bytes stand for zero.</summary>
internal static class ProtoScalars
{
    public static void Write(Utf8JsonWriter json, ProtoField field, ReadOnlySpan<byte> bytes)
    {
        var bits = Bits(field, bytes);
        switch (field.Type)
        {
            case FieldType.TypeString:
                json.WriteStringValue(bytes);
                break;
            case FieldType.TypeBytes:
                json.WriteBase64StringValue(bytes);
                break;
            case FieldType.TypeBool:
                json.WriteBooleanValue(bits != 0);
                break;
            case FieldType.TypeDouble:
                json.WriteReal(BitConverter.UInt64BitsToDouble(bits));
                break;
            case FieldType.TypeFloat:
                json.WriteReal(BitConverter.UInt32BitsToSingle((uint)bits));
                break;
            case FieldType.TypeEnum when field.Symbols!.TryGetValue((int)bits, out var symbol):
                json.WriteStringValue(symbol);
                break;
            case FieldType.TypeUint64 or FieldType.TypeFixed64:
                json.WriteNumberValue(bits);
                break;
            default:
                json.WriteNumberValue(Signed(field, bits));
                break;
        }
    }

    /// <summary>Writes the key of a map's entry as the name of a property.</summary>
    public static void WriteKey(Utf8JsonWriter json, ProtoField field, ReadOnlySpan<byte> bytes)
    {
        var bits = Bits(field, bytes);
        json.WritePropertyName(field.Type switch
        {
            FieldType.TypeString => bytes,
            FieldType.TypeBool => bits != 0 ? "true"u8 : "false"u8,
            FieldType.TypeUint64 or FieldType.TypeFixed64 => Encoding.UTF8.GetBytes($"{bits}"),
            _ => Encoding.UTF8.GetBytes($"{Signed(field, bits)}"),
        });
    }

    public static long Integer(ProtoField field, ReadOnlySpan<byte> bytes) => Signed(field, Bits(field, bytes));

    private static ulong Bits(ProtoField field, ReadOnlySpan<byte> bytes) => ProtoFields.BitsOf(bytes, field.Wire);

    private static long Signed(ProtoField field, ulong bits) => field.Type switch
    {
        FieldType.TypeInt32 or FieldType.TypeSfixed32 or FieldType.TypeEnum => (int)bits,
        FieldType.TypeUint32 or FieldType.TypeFixed32 => (uint)bits,
        FieldType.TypeSint32 => ByteReader.FromZigzag((uint)bits),
        FieldType.TypeSint64 => ByteReader.FromZigzag(bits),
        _ => (long)bits,
    };
}
