using System.Buffers.Binary;
using Ldof.Core;
using Ldof.Core.Streaming;
using Ldof.Formats.Events;

namespace Ldof.Formats.Registry;

/// <summary>
/// Takes off Schema Registry's frame, a zero byte and a big-endian schema id, and passes JSON on. No JSON starts with
/// a zero, so a topic may mix framed and plain records.
/// </summary>
internal sealed class FramedDecoder(RecordDecoder json, SchemaStore? schemas, EventFields[] fields) : IRecordDecoder
{
    private const int FrameBytes = 5;

    private readonly AvroToJson _forAll = new(fields);

    /// <summary>An alert's event names its fields as that detector does, whatever the others ask for.</summary>
    private readonly AvroToJson?[] _forOne = new AvroToJson?[fields.Length];

    public void Decode(in RawRecord record, ReadOnlySpan<Observations?> detectors)
    {
        var payload = record.Value;
        if (!IsFramed(payload) || Unframe(ref payload, _forAll) is not { } rejection)
        {
            json.Decode(record, payload, detectors);
            return;
        }

        foreach (var detector in detectors)
        {
            detector?.Reject(record.Position, rejection);
        }
    }

    public byte[] ToJson(ArraySegment<byte> record, int detector)
    {
        var payload = record;
        var isUnframed = IsFramed(record) && Unframe(ref payload, _forOne[detector] ??= new([fields[detector]])) is null;
        return json.ToJson(isUnframed ? payload : record, detector);
    }

    private static bool IsFramed(ArraySegment<byte> value) =>
        value.Count is >= FrameBytes and <= Limits.RecordBytes && value[0] == 0;

    private Rejection? Unframe(ref ArraySegment<byte> payload, AvroToJson converter)
    {
        var id = BinaryPrimitives.ReadInt32BigEndian(payload.AsSpan(1));
        payload = payload[FrameBytes..];
        if (id <= 0)
        {
            return Rejections.Malformed("The record is binary: neither JSON nor framed by Schema Registry.");
        }

        return schemas?.Find(id) switch
        {
            null => Rejections.Malformed(
                $"The record is framed by Schema Registry, with schema id {id}. Set --schema-registry to its URL."),
            { Problem: { } problem } => Rejections.Malformed(problem),
            { Avro: { } avro } => converter.Convert(avro, ref payload),
            _ => null,
        };
    }
}
