using System.Buffers;
using System.Runtime.InteropServices;
using System.Text.Json;
using Ldof.Core;
using Ldof.Formats.Events;
using Ldof.Formats.Json;
using Ldof.Formats.Registry.Protobuf;

namespace Ldof.Formats.Registry;

/// <summary>Finds the schema that a framed record names, and rewrites the record by it as plain JSON.</summary>
internal sealed class Unframer(SchemaStore? schemas, IReadOnlyList<EventFields> detectors)
{
    private readonly ArrayBufferWriter<byte> _json = new();
    private readonly AvroToJson _avro = new(detectors);
    private readonly ProtoToJson _protobuf = new();

    public static bool IsFramed(ArraySegment<byte> value) => value.Count >= SchemaId.NumberBytes && value[0] == 0;

    /// <summary>Replaces the value with its JSON, which is valid until the next call.</summary>
    public Rejection? Unframe(ref ArraySegment<byte> value, string? topic)
    {
        var header = HeaderFrame.Take(ref value);
        if (value.Count > Limits.RecordBytes)
        {
            return Rejections.TooLarge;
        }

        if (header is null)
        {
            return ByPrefix(ref value, topic);
        }

        if (value is [(byte)'{', ..] && JsonText.IsContainer(value))
        {
            return null;
        }

        // A stream processor may pass on the header of the record that it read, with a value that it framed anew.
        var rejection = ByHeader(header.Value, ref value, topic);
        return rejection is not null && IsFramed(value) && ByPrefix(ref value, topic) is null ? null : rejection;
    }

    private Rejection? ByPrefix(ref ArraySegment<byte> value, string? topic) =>
        SchemaId.Take(ref value, topic) is { } id
            ? Convert(id, indexes: null, ref value)
            : Rejections.Malformed("The record is binary: neither JSON nor framed by Schema Registry.");

    private Rejection? ByHeader(ArraySegment<byte> header, ref ArraySegment<byte> value, string? topic) =>
        SchemaId.Take(ref header, topic) is { } id
            ? Convert(id, indexes: header, ref value)
            : Rejections.Malformed(
                $"The header {HeaderFrame.HeaderName} holds no schema id. Check the producer's serializer.");

    /// <param name="indexes">Which of a Protobuf file's messages it is; null if the payload starts with that.</param>
    private Rejection? Convert(SchemaId id, ArraySegment<byte>? indexes, ref ArraySegment<byte> payload) =>
        schemas?.Find(id) switch
        {
            null => Rejections.Malformed(
                $"The record is framed by Schema Registry, with schema id {id}. Set --schema-registry to its URL."),
            { Problem: { } problem } => Rejections.Malformed(problem),
            { Avro: null, Protobuf: null } => null,
            var schema => Rewrite(schema, indexes, ref payload),
        };

    private Rejection? Rewrite(WriterSchema schema, ArraySegment<byte>? indexes, ref ArraySegment<byte> payload)
    {
        _json.ResetWrittenCount();
        using var json = new Utf8JsonWriter(_json, JsonText.WriterOptions with { SkipValidation = true });
        try
        {
            Write(json, schema, indexes, payload);
            json.Flush();
            MemoryMarshal.TryGetArray(_json.WrittenMemory, out payload);
            return null;
        }
        catch (InvalidDataException error)
        {
            var format = schema.Avro is null ? "Protobuf" : "Avro";
            return JsonOutput.IsTooDeep(json) ? Rejections.TooDeep
                : JsonOutput.IsTooLarge(json) ? Rejections.TooLarge
                : Rejections.Malformed($"The record does not fit its {format} schema: {error.Message}.");
        }
    }

    private void Write(
        Utf8JsonWriter json, WriterSchema schema, ArraySegment<byte>? indexes, ArraySegment<byte> payload)
    {
        var bytes = new ByteReader(indexes is null || schema.Avro is not null ? payload : indexes.Value);
        if (schema.Protobuf is { } file)
        {
            var message = file.Choose(ref bytes);
            _protobuf.Write(json, message, indexes is null ? payload[^bytes.Remaining..] : payload);
            return;
        }

        _avro.Write(json, schema.Avro!, ref bytes);
        if (!bytes.IsAtEnd)
        {
            throw new InvalidDataException("bytes are left over");
        }
    }
}
