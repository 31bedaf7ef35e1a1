using Ldof.Core.Batches;
using Ldof.Formats.Events;

namespace Ldof.Formats.Registry;

/// <summary>
/// Turns records that name a schema of the registry into JSON, and passes all on. Their frame starts with a zero and no
/// JSON does, so a topic may mix framed and plain records.
/// </summary>
internal sealed class FramedDecoder(RecordDecoder json, SchemaStore? schemas, EventFields[] fields) : IRecordDecoder
{
    private readonly Unframer _forAll = new(schemas, fields);

    /// <summary>An alert's event names its fields as that detector does, whatever the others ask for.</summary>
    private readonly Unframer?[] _forOne = new Unframer?[fields.Length];

    public void Decode(in RawRecord record, ReadOnlySpan<Observations?> detectors)
    {
        var payload = record.Value;
        if (!Unframer.IsFramed(payload) || _forAll.Unframe(ref payload, record.Topic) is not { } rejection)
        {
            json.Decode(record, payload, detectors);
            return;
        }

        foreach (var detector in detectors)
        {
            detector?.Reject(record.Position, rejection);
        }
    }

    public byte[] ToJson(in RawRecord record, int detector)
    {
        var payload = record.Value;
        var unframer = _forOne[detector] ??= new Unframer(schemas, [fields[detector]]);
        var isUnframed = Unframer.IsFramed(payload) && unframer.Unframe(ref payload, record.Topic) is null;
        return json.ToJson(isUnframed ? record with { Value = payload } : record, detector);
    }
}
