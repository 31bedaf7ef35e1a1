using Ldof.Core;
using Ldof.Core.Batches;
using Ldof.Core.Expressions;
using Ldof.Formats.Sources;
using Ldof.Formats.Values;

namespace Ldof.Formats.Events;

/// <summary>What one detector's fields mean, whatever format holds them. A subclass finds them.</summary>
internal abstract class EventDecoder : IFieldReader
{
    private readonly TimeFormat _timeFormat;
    private readonly RecordFormulas? _formulas;
    private readonly KeyReader? _key;
    private readonly KeyReader? _peers;

    /// <summary>For each slot, the name of the header that it stands for, or @key; null for a field.</summary>
    private readonly string?[] _outside;

    private readonly List<double> _details = [];

    /// <summary>Null where --missing fills the gaps.</summary>
    private readonly Func<int, string>? _describeMissingInput;

    private byte[]? _recordKey;
    private IReadOnlyList<(string Name, byte[]? Value)>? _headers;

    protected EventDecoder(EventFields fields, TimeFormat timeFormat)
    {
        Fields = fields;
        _timeFormat = timeFormat;
        _formulas = fields.Formulas?.Record;
        var keyFields = fields.Options.KeyFields.Count;
        _key = keyFields > 0 ? new KeyReader(this, fields, fields.FeatureCount, keyFields) : null;
        _peers = fields.PeersSlot is { } peers ? new KeyReader(this, fields, peers, count: 1) : null;
        _outside = [.. fields.Names.Select(name => name == EventFields.RecordKey ? name : EventFields.HeaderOf(name))];
        if (fields.Options.Missing == MissingPolicy.Reject)
        {
            _describeMissingInput = slot => DescribeMissing(fields.FirstFormulaSlot + slot);
        }
    }

    /// <summary>May serve other detectors too.</summary>
    public abstract IRecordParser Parser { get; }

    public long? Time { get; private set; }

    protected EventFields Fields { get; }

    /// <summary>Adds what a record that has just been parsed comes to: its events, or why it is none.</summary>
    public void Read(in RawRecord record, Observations into)
    {
        if (CheckShape() is { } rejection)
        {
            into.Reject(record.Position, rejection);
        }
        else
        {
            ReadEvents(record, into);
        }
    }

    /// <summary>Adds the one event that the slots now hold.</summary>
    public void ReadEvent(in RawRecord record, int element, Observations into)
    {
        if (Keeps(record, out var rejection))
        {
            rejection = Add(record, element, into);
        }
        else if (rejection is null)
        {
            into.AddFiltered(record.Position, Time);
        }

        if (rejection is not null)
        {
            into.Reject(record.Position, rejection);
        }
    }

    /// <summary>Whether the event that the slots now hold passes the filter.</summary>
    public bool Keeps(in RawRecord record, out Rejection? rejection)
    {
        rejection = null;
        (_recordKey, _headers) = (record.Key, record.Headers);
        Time = Fields.TimeSlot is null ? record.Time : _timeFormat.Parse(TimeText(out _));
        return _formulas?.Keeps(this, out rejection) ?? true;
    }

    Value IFieldReader.Read(int slot)
    {
        slot += Fields.FirstFormulaSlot;
        return !TryReadOutside(slot, out var text) ? ValueOf(slot) : text is null ? Value.Missing : Words.AsValue(text);
    }

    /// <summary>A slot's text, also where it is the Kafka record's key or a header.</summary>
    public ReadOnlySpan<byte> AnyText(int slot) => TryReadOutside(slot, out var text) ? text : Text(slot);

    public abstract byte[] ToJson(ArraySegment<byte> record);

    /// <summary>A slot's text; empty when it has no single value.</summary>
    public abstract ReadOnlySpan<byte> Text(int slot);

    /// <summary>The JSON of a slot that holds an object or an array; empty for any other.</summary>
    public virtual ReadOnlySpan<byte> Container(int slot) => [];

    /// <summary>Whether a slot is not there at all, as against empty.</summary>
    public virtual bool IsAbsent(int slot) => false;

    /// <summary>Says why a slot has no value, as the start of a message.</summary>
    public abstract string DescribeMissing(int slot);

    /// <summary>Why the parsed record as a whole is no event for this detector.</summary>
    protected abstract Rejection? CheckShape();

    protected virtual void ReadEvents(in RawRecord record, Observations into) =>
        ReadEvent(record, record.Element, into);

    protected virtual Rejection? FindLayout(out FeatureLayout? layout)
    {
        layout = Fields.Layout;
        return null;
    }

    /// <summary>Writes the values of <c>--features</c>, which come first in the layout.</summary>
    protected abstract Rejection? ReadFeatures(FeatureLayout layout, Span<double> numbers);

    protected abstract Value ValueOf(int slot);

    /// <summary>The stand-in for a missing feature, where the options allow one.</summary>
    protected bool TryFill(out double value)
    {
        // An interval's average passes over it.
        value = Fields.Options.Missing == MissingPolicy.Zero ? 0 : double.NaN;
        return Fields.Options.Missing != MissingPolicy.Reject || Fields.Options.Every is not null;
    }

    /// <summary>False for a field. A file has no headers, but may have a field with the name of one.</summary>
    protected bool TryReadOutside(int slot, out byte[]? text)
    {
        text = null;
        if (_outside[slot] is not { } name)
        {
            return false;
        }

        if (name == EventFields.RecordKey)
        {
            text = _recordKey is null ? null : KeyReader.AsText(_recordKey);
            return true;
        }

        // Of two headers with one name the later counts, as in Kafka's own clients.
        for (var i = (_headers?.Count ?? 0) - 1; i >= 0 && text is null; i--)
        {
            text = _headers![i].Name == name ? _headers[i].Value : null;
        }

        return text is not null;
    }

    /// <summary>What a metric's reading needs beside its value, and then how many numbers that is.</summary>
    private void ReadDetails(int slot)
    {
        if (EventWriter.TypeNamed(Text(slot)) is not MetricType.Gauge and var type)
        {
            _details.Add((int)type);
            var buckets = Text(slot + 1);
            foreach (var part in buckets.SplitAny(": "u8))
            {
                if (Numbers.TryParse(buckets[part], out var number))
                {
                    _details.Add(number);
                }
            }
        }

        _details.Add(_details.Count);
    }

    private Rejection? Add(in RawRecord record, int element, Observations into)
    {
        if (FindLayout(out var layout) is { } wrongSize)
        {
            return wrongSize;
        }

        var plain = Fields.Formulas?.Plain(layout!.Count) ?? layout!.Count;
        var count = plain + (_formulas?.Count ?? 0);
        _details.Clear();
        if (Fields.MetricTypeSlot is { } type)
        {
            ReadDetails(type);
        }

        var row = into.Reserve(count + _details.Count);
        _details.CopyTo(row[count..]);
        string? key = null;
        string? peers = null;
        var rejection = ReadFeatures(layout!, row[..plain])
            ?? _formulas?.Evaluate(this, row[plain..], _describeMissingInput)
            ?? _key?.Read(out key)
            ?? _peers?.Read(out peers)
            ?? ExplainTime();
        if (rejection is null)
        {
            var label = Fields.LabelSlot is { } slot ? Words.Label(Text(slot)) : null;
            var origin = new EventOrigin(record.Position, Time, record.Value, label) { Element = element };
            into.Add(origin, layout!, key, peers, count + _details.Count, _formulas?.CategoryOf(this));
        }

        return rejection;
    }

    private Rejection? ExplainTime()
    {
        if (Time is not null || Fields.TimeSlot is null)
        {
            return null;
        }

        var text = TimeText(out var slot);
        return new Rejection(
            RejectReason.BadTime, text.IsEmpty ? DescribeMissing(slot) : _timeFormat.Explain(Fields.Names[slot], text));
    }

    /// <param name="slot">The one to blame if the text is no time.</param>
    private ReadOnlySpan<byte> TimeText(out int slot)
    {
        slot = Fields.TimeSlot!.Value;
        var text = AnyText(slot);
        if (Fields.ClockSlot is not { } clock || text.IsEmpty)
        {
            return text;
        }

        // A date without its time of day is a missing time, not midnight.
        slot = Text(clock).IsEmpty ? clock : slot;
        return slot == clock ? [] : (byte[])[.. text, (byte)' ', .. Text(clock)];
    }
}
