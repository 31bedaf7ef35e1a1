using System.Runtime.InteropServices;
using Ldof.Core;
using Ldof.Core.Batches;
using Ldof.Formats.Events;

namespace Ldof.Formats.Sources;

/// <summary>Takes the records of one <c>--format</c> apart into events of JSON.</summary>
internal sealed class EventSplitter(DetectorOptions options)
{
    private readonly FormatReader _read = RecordFormats.Named(options.Format!).NewReader(options);
    private readonly EventWriter _writer = new();

    /// <summary>The events are valid until the next call.</summary>
    /// <param name="rejection">Why some or all of the record is not among them.</param>
    public List<RawRecord> Split(in RawRecord record, out Rejection? rejection)
    {
        if (record.Value.Count > Limits.RecordBytes)
        {
            rejection = Rejections.TooLarge;
            return [];
        }

        _writer.Take(_read, record);
        var events = _writer.Events;
        rejection = _writer switch
        {
            { IsFull: true } => new Rejection(
                RejectReason.TooLarge, $"The record is too large: only its first {events.Count} events were read."),
            { Problem: { } problem } => Rejections.Malformed(
                $"The record does not fit --format {options.Format}: {problem}. Check its producer's settings."),
            _ => null,
        };
        return events;
    }
}

/// <summary>Has the detectors of one <c>--format</c> read each event of a record.</summary>
internal sealed class FormatDecoder(EventSplitter splitter, RecordDecoder json) : IRecordDecoder
{
    public void Decode(in RawRecord record, ReadOnlySpan<Observations?> detectors)
    {
        if (record.IsTombstone)
        {
            json.Decode(record, detectors);
            return;
        }

        var events = splitter.Split(record, out var rejection);
        foreach (ref readonly var each in CollectionsMarshal.AsSpan(events))
        {
            json.Decode(each, detectors);
        }

        foreach (var detector in detectors)
        {
            if (rejection is not null)
            {
                detector?.Reject(record.Position, rejection);
            }
            else if (events.Count == 0)
            {
                detector?.AddFiltered(record.Position, time: null);
            }
        }
    }

    /// <summary>What an event keeps of its record is its own JSON already.</summary>
    public byte[] ToJson(in RawRecord record, int detector) => json.ToJson(record, detector);
}
