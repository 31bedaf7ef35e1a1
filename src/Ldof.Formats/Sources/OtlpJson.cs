using System.Buffers.Binary;
using System.Globalization;
using System.Text;
using System.Text.Json;
using Ldof.Formats.Json;
using Ldof.Formats.Registry.Protobuf;
using Ldof.Formats.Values;

namespace Ldof.Formats.Sources;

/// <summary>Rewrites OTLP's JSON as its Protobuf, as far as that is read.</summary>
internal static class OtlpJson
{
    public const string OtherSignal = "only metrics and logs are read, and it holds neither";

    private const string Point = "startTimeUnixNano 2 fixed, timeUnixNano 3 fixed";
    private const string Points = "aggregationTemporality 2 varint, isMonotonic 3 varint, dataPoints 1";

    /// <summary>For each message its fields: a name, a number, and a message or how the value is written.</summary>
    private static readonly Dictionary<string, Field[]> Messages = new Dictionary<string, string>
    {
        ["Request"] = "resourceMetrics 1 Source, resourceLogs 1 Source",
        ["Source"] = "resource 1 Resource, scopeMetrics 2 Scope, scopeLogs 2 Scope",
        ["Resource"] = "attributes 1 Pair",
        ["Scope"] = "metrics 2 Metric, logRecords 2 Log",
        ["Pair"] = "key 1 text, value 2 Any",
        ["Any"] = "stringValue 1 text, boolValue 2 varint, intValue 3 varint, doubleValue 4 real, arrayValue 5 List, "
            + "kvlistValue 6 Map, bytesValue 1 text",
        ["List"] = "values 1 Any",
        ["Map"] = "values 1 Pair",
        ["Log"] = "timeUnixNano 1 fixed, severityNumber 2 varint, severityText 3 text, body 5 Any, attributes 6 Pair, "
            + "observedTimeUnixNano 11 fixed, eventName 12 text",
        ["Metric"] = "name 1 text, gauge 5 Numbers, sum 7 Numbers, histogram 9 Histograms, "
            + "exponentialHistogram 10 Exponentials, summary 11 Summaries",
        ["Numbers"] = $"{Points} Number",
        ["Histograms"] = $"{Points} Histogram",
        ["Exponentials"] = $"{Points} Exponential",
        ["Summaries"] = $"{Points} Summary",
        ["Number"] = $"{Point}, asDouble 4 real, asInt 6 fixed, attributes 7 Pair, flags 8 varint",
        ["Histogram"] = $"{Point}, count 4 fixed, bucketCounts 6 fixed, explicitBounds 7 real, attributes 9 Pair, "
            + "flags 10 varint",
        ["Exponential"] = $"{Point}, attributes 1 Pair, count 4 fixed, scale 6 zigzag, zeroCount 7 fixed, "
            + "positive 8 Buckets, negative 9 Buckets, flags 10 varint",
        ["Buckets"] = "offset 1 zigzag, bucketCounts 2 varint",
        ["Summary"] = $"{Point}, count 4 fixed, quantileValues 6 Quantile, attributes 7 Pair, flags 8 varint",
        ["Quantile"] = "quantile 1 real, value 2 real",
    }.ToDictionary(message => message.Key, message => Array.ConvertAll(message.Value.Split(", "), Field.Parse));

    /// <summary>The result is valid until the buffer's next use.</summary>
    public static ArraySegment<byte> ToProtobuf(ArraySegment<byte> record, ByteBuffer protobuf)
    {
        using var json = JsonElements.Parse(record);
        protobuf.Length = 0;
        WriteFields(json.RootElement, Messages["Request"], protobuf);
        return protobuf.Length > 0 || record.FirstMember() is "resourceMetrics" or "resourceLogs"
            ? protobuf.Segment
            : throw new InvalidDataException(OtherSignal);
    }

    private static void WriteFields(JsonElement message, Field[] fields, ByteBuffer protobuf)
    {
        foreach (var member in message.Members())
        {
            var name = member.Utf8Name();
            foreach (var field in fields)
            {
                if (name.SequenceEqual(field.Name) && member.Value.ValueKind != JsonValueKind.Null)
                {
                    var isRepeated = member.Value.ValueKind == JsonValueKind.Array;
                    foreach (var value in isRepeated ? member.Value.Items() : [member.Value])
                    {
                        Write(value, field, protobuf);
                    }
                }
            }
        }
    }

    private static void Write(JsonElement value, Field field, ByteBuffer protobuf)
    {
        var wire = field.Type switch
        {
            "varint" or "zigzag" => WireType.Varint,
            "fixed" or "real" => WireType.Fixed64,
            _ => WireType.Sized,
        };
        protobuf.Add([(byte)((field.Number << 3) | (int)wire)]);
        Span<byte> bytes = stackalloc byte[10];
        if (wire == WireType.Sized)
        {
            // The length is known only afterwards, so it always takes four bytes.
            var start = protobuf.Add(bytes[..4]).Length;
            protobuf.Add(field.Type == "text" ? value.Text() : []);
            WriteFields(value, Messages.GetValueOrDefault(field.Type, []), protobuf);
            WriteVarint((ulong)(protobuf.Length - start), protobuf.Span[(start - 4)..start]);
        }
        else if (wire == WireType.Fixed64)
        {
            var real = value.Reading();
            var bits = field.Type == "real" ? BitConverter.DoubleToInt64Bits(real)
                : double.IsFinite(real) ? Whole(value.Text())
                : throw new InvalidDataException($"{Encoding.ASCII.GetString(field.Name)} is no whole number");
            BinaryPrimitives.WriteInt64LittleEndian(bytes, bits);
            protobuf.Add(bytes[..8]);
        }
        else
        {
            var number = Whole(value.Text());
            WriteVarint((ulong)(field.Type == "zigzag" ? (number << 1) ^ (number >> 63) : number), bytes);
            protobuf.Add(bytes);
        }
    }

    /// <summary>Some encoders write an enum by its name.</summary>
    private static long Whole(ReadOnlySpan<byte> text) =>
        long.TryParse(text, CultureInfo.InvariantCulture, out var number) ? number
        : double.TryParse(text, CultureInfo.InvariantCulture, out var real) ? (long)real
        : text.SequenceEqual("true"u8) || text.EndsWith("_DELTA"u8) ? 1
        : text.EndsWith("_CUMULATIVE"u8) ? 2
        : 0;

    private static void WriteVarint(ulong number, Span<byte> bytes)
    {
        for (var i = 0; i < bytes.Length; i++, number >>= 7)
        {
            bytes[i] = (byte)((number & 0x7F) | (i < bytes.Length - 1 ? 0x80u : 0));
        }
    }

    private sealed record Field(byte[] Name, int Number, string Type)
    {
        public static Field Parse(string text) => text.Split(' ') is [var name, var number, var type]
            ? new Field(Encoding.ASCII.GetBytes(name), int.Parse(number, CultureInfo.InvariantCulture), type)
            : throw new FormatException(text);
    }
}
