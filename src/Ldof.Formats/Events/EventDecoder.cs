using Ldof.Core;
using Ldof.Core.Streaming;
using Ldof.Formats.Values;

namespace Ldof.Formats.Events;

/// <summary>What one detector's fields mean, whatever format holds them. A subclass finds them.</summary>
internal abstract class EventDecoder(EventFields fields, TimeFormat timeFormat)
{
    private readonly KeyBuilder _key = new(fields.Options.KeyFields.Count);
    private readonly string[] _keyFields = [.. fields.Options.KeyFields];

    /// <summary>May serve other detectors too.</summary>
    public abstract IRecordParser Parser { get; }

    protected EventFields Fields { get; } = fields;

    /// <summary>Adds the event of a record that has just been parsed; or else says why it is none.</summary>
    public Rejection? Read(in RawRecord record, Observations into)
    {
        FeatureLayout? layout = null;
        string? key = null;
        long? time = null;
        var rejection = CheckShape()
            ?? ReadFeatures(into, out layout)
            ?? ReadKey(record.Key, out key)
            ?? ReadTime(record.Timestamp, out time);
        if (rejection is null)
        {
            var label = Fields.LabelSlot is { } slot ? Words.Label(Text(slot)) : null;
            into.Add(new EventOrigin(record.Position, time, record.Value, label), layout!, key);
        }

        return rejection;
    }

    public abstract byte[] ToJson(ArraySegment<byte> record);

    /// <summary>Why the parsed record as a whole is no event for this detector.</summary>
    protected abstract Rejection? CheckShape();

    /// <summary>Writes the features into room that it reserves.</summary>
    protected abstract Rejection? ReadFeatures(Observations into, out FeatureLayout? layout);

    /// <summary>A slot's text; empty when it has no single value.</summary>
    protected abstract ReadOnlySpan<byte> Text(int slot);

    /// <summary>Says why a slot has no value, as the start of a message.</summary>
    protected abstract string DescribeMissing(int slot);

    /// <summary>The stand-in for a missing feature, where the options allow one.</summary>
    protected bool TryFill(out double value)
    {
        value = Fields.Options.Missing == MissingPolicy.Previous ? double.NaN : 0;
        return Fields.Options.Missing != MissingPolicy.Reject;
    }

    private Rejection? ReadKey(byte[]? recordKey, out string? key)
    {
        key = null;
        if (_keyFields.Length == 0)
        {
            return null;
        }

        _key.Clear();
        for (var i = 0; i < _keyFields.Length; i++)
        {
            var slot = Fields.Layout.Count + i;
            var isRecordKey = _keyFields[i] == EventFields.RecordKey;
            var part = isRecordKey ? KeyBuilder.AsText(recordKey) : Text(slot);
            if (part.IsEmpty)
            {
                return new Rejection(
                    RejectReason.BadKey,
                    isRecordKey ? "The record has no Kafka key, which --key @key needs." : DescribeMissing(slot));
            }

            if (!_key.TryAdd(part))
            {
                return new Rejection(RejectReason.BadKey, $"The key is longer than {Limits.KeyBytes} bytes.");
            }
        }

        key = _key.Build();
        return null;
    }

    private Rejection? ReadTime(long? timestamp, out long? time)
    {
        if (Fields.TimeSlot is not { } slot)
        {
            time = timestamp is >= 0 ? EpochTime.ToTicks(timestamp.Value, TimeSpan.TicksPerMillisecond) : null;
            return null;
        }

        var text = Text(slot);
        if (Fields.ClockSlot is { } clock && !text.IsEmpty)
        {
            // A date without its time of day is a missing time, not midnight.
            slot = Text(clock).IsEmpty ? clock : slot;
            text = slot == clock ? [] : (byte[])[.. text, (byte)' ', .. Text(clock)];
        }

        time = timeFormat.Parse(text);
        return time is not null ? null : new Rejection(
            RejectReason.BadTime,
            text.IsEmpty ? DescribeMissing(slot) : timeFormat.Explain(Fields.Names[slot], text));
    }
}
