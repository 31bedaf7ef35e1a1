using System.Text.Json;
using Ldof.Core;
using Ldof.Formats.Values;

namespace Ldof.Formats.Registry.Protobuf;

/// <summary>
/// Rewrites a Protobuf message as plain JSON, by the schema that wrote it. Neither Google's library for .NET nor
/// protobuf-net reads a message without a class that was compiled for it.
/// </summary>
internal sealed class ProtoToJson
{
    /// <summary>A level of JSON takes up to three messages: a Value, its Struct and an entry of that.</summary>
    private const int DeepestMessage = 4 * Limits.Nesting;

    private const int Seconds = 1;
    private const int Nanos = 2;
    private const int Digits = 1;
    private const int Scale = 3;

    private readonly FoundValues _found = new();

    public void Write(Utf8JsonWriter json, ProtoMessage message, ArraySegment<byte> record) =>
        WriteMessage(json, message, _found.Start(record), depth: 0);

    private void WriteMessage(Utf8JsonWriter json, ProtoMessage message, ValueRange parts, int depth)
    {
        JsonOutput.CheckBounds(json);
        if (depth > DeepestMessage)
        {
            throw new InvalidDataException("its messages are nested too deeply");
        }

        var values = _found.Open(message, parts);
        var rest = values;
        switch (message.Form)
        {
            case MessageForm.Timestamp:
                json.WriteTime(EpochTime.ToTicks(SecondsOf(values), (decimal)TimeSpan.TicksPerSecond));
                break;
            case MessageForm.Duration:
                json.WriteNumberValue(SecondsOf(values));
                break;
            case MessageForm.Decimal:
                json.WriteDecimal(_found.Bytes(values, Digits), (int)_found.Integer(values, Scale));
                break;
            case MessageForm.Wrapper when values.IsEmpty:
                json.WriteNullValue();
                break;
            case MessageForm.Wrapper:
                WriteField(json, _found.TakeField(ref rest), depth);
                break;
            default:
                json.WriteStartObject();
                while (!rest.IsEmpty)
                {
                    var field = _found.TakeField(ref rest);
                    json.WritePropertyName(_found[field.First].Field.Name);
                    WriteField(json, field, depth);
                }

                json.WriteEndObject();
                break;
        }

        _found.Close(values);
    }

    private decimal SecondsOf(ValueRange values) =>
        _found.Integer(values, Seconds) + ((int)_found.Integer(values, Nanos) / 1_000_000_000m);

    private void WriteField(Utf8JsonWriter json, ValueRange values, int depth)
    {
        var field = _found[values.First].Field;
        if (!field.IsRepeated)
        {
            WriteValue(json, values, depth);
        }
        else if (field.Message is { Form: MessageForm.MapEntry } entry)
        {
            // The first of a repeated field's values is its default, which holds nothing.
            json.WriteStartObject();
            for (var i = values.First + 1; i < values.End; i++)
            {
                WriteEntry(json, entry, i, depth);
            }

            json.WriteEndObject();
        }
        else
        {
            json.WriteStartArray();
            for (var i = values.First + 1; i < values.End; i++)
            {
                WriteValue(json, ValueRange.Only(i), depth);
            }

            json.WriteEndArray();
        }
    }

    private void WriteEntry(Utf8JsonWriter json, ProtoMessage entry, int index, int depth)
    {
        var values = _found.Open(entry, ValueRange.Only(index));
        var rest = values;
        var key = _found.TakeField(ref rest).End - 1;
        ProtoScalars.WriteKey(json, _found[key].Field, _found.BytesAt(key));
        WriteField(json, _found.TakeField(ref rest), depth + 1);
        _found.Close(values);
    }

    /// <summary>Of a value that is given more than once the last counts, but a message is merged.</summary>
    private void WriteValue(Utf8JsonWriter json, ValueRange values, int depth)
    {
        JsonOutput.CheckBounds(json);
        var last = _found[values.End - 1];
        var bytes = _found.BytesAt(values.End - 1);
        if (last.Field.Message is { } message)
        {
            WriteMessage(json, message, values, depth + 1);
        }
        else if (last.IsPacked)
        {
            var numbers = new ByteReader(bytes);
            while (!numbers.IsAtEnd)
            {
                JsonOutput.CheckBounds(json);
                ProtoScalars.Write(json, last.Field, ProtoWire.Value(ref numbers, last.Field.Number, last.Field.Wire));
            }
        }
        else if (last is { IsDefault: true, Field.Default: { } declared })
        {
            json.WriteRawValue(declared, skipInputValidation: true);
        }
        else
        {
            ProtoScalars.Write(json, last.Field, bytes);
        }
    }
}
