using Ldof.Core;
using Ldof.Core.Batches;

namespace Ldof.Formats.Events;

/// <summary>Takes a record apart, for the event decoders that share it to read.</summary>
internal interface IRecordParser
{
    Rejection? Parse(ArraySegment<byte> record);
}

/// <summary>Parses a record of JSON or a row of a table, and has each detector read its own fields from that.</summary>
internal sealed class RecordDecoder(EventDecoder[] decoders) : IRecordDecoder
{
    public void Decode(in RawRecord record, ReadOnlySpan<Observations?> detectors) =>
        Decode(record, record.Value, detectors);

    /// <param name="payload">What is to be parsed, where that is not the record's value as it stands.</param>
    public void Decode(in RawRecord record, ArraySegment<byte> payload, ReadOnlySpan<Observations?> detectors)
    {
        IRecordParser? parsed = null;
        Rejection? unreadable = null;
        for (var i = 0; i < decoders.Length; i++)
        {
            if (detectors[i] is not { } into)
            {
                continue;
            }

            if (record.IsTombstone)
            {
                into.Tombstones++;
                continue;
            }

            if (decoders[i].Parser != parsed)
            {
                parsed = decoders[i].Parser;
                unreadable = payload.Count > Limits.RecordBytes ? Rejections.TooLarge : parsed.Parse(payload);
            }

            if (unreadable is null)
            {
                decoders[i].Read(record, into);
            }
            else
            {
                into.Reject(record.Position, unreadable);
            }
        }
    }

    public byte[] ToJson(in RawRecord record, int detector) => decoders[detector].ToJson(record.Value);
}
