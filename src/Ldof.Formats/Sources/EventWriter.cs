using System.Text;
using Ldof.Core;
using Ldof.Core.Expressions;
using Ldof.Formats.Events;
using Ldof.Formats.Values;

namespace Ldof.Formats.Sources;

/// <summary>
/// Takes the events that a format finds in one record, and spells each as a JSON object. From there on they are read
/// as any record is, and an alert shows just its own event.
/// </summary>
internal sealed class EventWriter
{
    /// <summary>Each event repeats its labels, so a record may grow a hundredfold.</summary>
    private const int MostBytes = 16 * Limits.RecordBytes;

    /// <summary>Just small enough to stay off the large object heap.</summary>
    private const int ChunkBytes = 80 * 1024;

    private readonly ByteBuffer _json = new();
    private ArraySegment<byte> _room = ArraySegment<byte>.Empty;
    private RawRecord _source;
    private int _bytes;
    private (long? Ticks, byte[] Json) _opening = (null, "{"u8.ToArray());

    public LabelSet Labels { get; } = new();

    /// <summary>The record's timestamp in UTC ticks, which serves events that have no time of their own.</summary>
    public long? RecordTime => _source.Time;

    /// <summary>What is wrong with the first part of the record that could not be read. The rest counts.</summary>
    public string? Problem { get; private set; }

    public bool IsFull { get; private set; }

    /// <summary>As records in place of the one that held them. Their bytes never change.</summary>
    public List<RawRecord> Events { get; } = [];

    public static MetricType TypeNamed(ReadOnlySpan<byte> name) => name switch
    {
        [(byte)'c', ..] => MetricType.Counter,
        [(byte)'d', ..] => MetricType.Derive,
        [(byte)'h', ..] => MetricType.Histogram,
        _ => MetricType.Gauge,
    };

    /// <summary>What a reader makes of a record, to see whether that is of its format.</summary>
    public static EventWriter Try(FormatReader reader, ArraySegment<byte> record)
    {
        var events = new EventWriter();
        events.Take(reader, new RawRecord(0, record));
        return events;
    }

    /// <summary>Has the reader write a record's events, in place of those of the last.</summary>
    public void Take(FormatReader reader, in RawRecord record)
    {
        Events.Clear();
        (_source, _bytes, Labels.Count, Problem, IsFull) = (record, 0, 0, null, false);
        try
        {
            reader(record.Value, this);
        }
        catch (InvalidDataException error)
        {
            Complain(error.Message);
        }
    }

    public void Complain(string problem) => Problem ??= problem;

    /// <summary>A value that is no finite number, such as a stale marker, is no reading and gives no event.</summary>
    public void Metric(
        long? time, scoped ReadOnlySpan<byte> name, scoped ReadOnlySpan<byte> suffix, double value, MetricType type,
        scoped ReadOnlySpan<double> buckets = default)
    {
        if (!double.IsFinite(value))
        {
            return;
        }

        Open(time);
        _json.Add("\"name\":\""u8).AddEscaped(name).Add(suffix.IsEmpty ? [] : "_"u8).AddEscaped(suffix)
            .Add("\",\"labels\":{"u8).Add(Labels.Json).Add("},\"value\":"u8).Add(value)
            .Add(type switch
            {
                MetricType.Counter => ",\"type\":\"counter\","u8,
                MetricType.Derive => ",\"type\":\"derive\","u8,
                MetricType.Histogram => ",\"type\":\"histogram\",\"buckets\":\""u8,
                _ => ",\"type\":\"gauge\","u8,
            });
        if (type == MetricType.Histogram)
        {
            // Of too many buckets every so many are kept, counted from the last.
            var step = 2 * (1 + (((buckets.Length / 2) - 1) / Histograms.MostBuckets));
            for (var i = (buckets.Length - 2) % step; i >= 0 && i < buckets.Length; i += step)
            {
                _json.Add(buckets[i]).Add(":"u8).Add(buckets[i + 1]).Add(i + step < buckets.Length ? " "u8 : []);
            }

            _json.Add("\","u8);
        }

        Close();
    }

    /// <summary>Starts an event that is made of fields, such as a log line.</summary>
    public void Open(long? time)
    {
        IsFull = Events.Count >= Limits.Elements || _bytes > MostBytes;
        if (IsFull)
        {
            throw new InvalidDataException("it holds too many events");
        }

        time ??= RecordTime;
        if (time != _opening.Ticks)
        {
            _opening = (time, Encoding.ASCII.GetBytes(
                time is { } ticks ? $"{{\"time\":\"{new DateTime(ticks, DateTimeKind.Utc):O}\"," : "{"));
        }

        _json.Length = 0;
        _json.Add(_opening.Json);
    }

    /// <summary>An empty one is left out, and text that spells a number becomes one.</summary>
    public void Field(scoped ReadOnlySpan<byte> name, scoped ReadOnlySpan<byte> text)
    {
        if (!text.IsEmpty)
        {
            var quote = Numbers.TryParse(text, out _) && Numbers.IsJson(text) ? [] : "\""u8;
            _json.Add("\""u8).AddEscaped(name).Add("\":"u8).Add(quote).AddEscaped(text).Add(quote).Add(","u8);
        }
    }

    public void LabelsField() => _json.Add("\"labels\":{"u8).Add(Labels.Json).Add("},"u8);

    public void Close()
    {
        _json.Length -= _json.Span[^1] == ',' ? 1 : 0;
        var length = _json.Add("}"u8).Length;
        if (length > _room.Count)
        {
            _room = GC.AllocateUninitializedArray<byte>(Math.Max(length, ChunkBytes));
        }

        _json.Span.CopyTo(_room);
        Events.Add(_source with
        {
            Value = _room[..length],
            Timestamp = (_opening.Ticks - DateTime.UnixEpoch.Ticks) / TimeSpan.TicksPerMillisecond,
            Element = Events.Count,
        });
        _room = _room[length..];
        _bytes += length;
    }
}
