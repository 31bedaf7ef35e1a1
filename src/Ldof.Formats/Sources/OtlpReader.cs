using System.Runtime.InteropServices;
using System.Text;
using Ldof.Core.Expressions;
using Ldof.Formats.Registry;
using Ldof.Formats.Registry.Protobuf;
using Ldof.Formats.Values;

namespace Ldof.Formats.Sources;

/// <summary>
/// OTLP's metrics and logs, from Protobuf, into which JSON is rewritten first. The numbers are those of the fields in
/// opentelemetry-proto, whose names <see cref="OtlpJson"/> lists.
/// </summary>
internal sealed class OtlpReader
{
    private const int Gauge = 5, Sum = 7, Histogram = 9, Exponential = 10, Summary = 11;
    private const int Delta = 1, Cumulative = 2;
    private const int DeepestValue = 8;

    /// <summary>These describe a process and do not tell it from another. Java sends a kilobyte of them.</summary>
    private static readonly byte[][] Descriptions = Array.ConvertAll(
        [
            "telemetry.", "os.", "process.command", "process.runtime.", "process.executable.path", "process.owner",
            "host.arch", "host.cpu.", "host.ip", "host.mac",
        ],
        (string prefix) => Encoding.ASCII.GetBytes(prefix));

    private readonly ByteBuffer _protobuf = new();
    private readonly List<double> _buckets = [];

    public static bool Recognises(List<ArraySegment<byte>> records) => records.Mostly(record =>
        record.FirstMember() is "resourceMetrics" or "resourceLogs"
        || (record is [0x0A, ..] && EventWriter.Try(new OtlpReader().Read, record).Events.Count > 0));

    public void Read(ArraySegment<byte> record, EventWriter events)
    {
        // Protobuf starts with the byte of a line end, and its second may be that of a brace.
        if (record.FirstMember().Length > 0 && !(record is [0x0A, ..] && record.AsSpan().Contains((byte)0x12)))
        {
            record = OtlpJson.ToProtobuf(record, _protobuf);
        }
        else if (record is not ([] or [0x0A, ..]))
        {
            throw new InvalidDataException($"{Utf8Text.Quote(record)} is neither its Protobuf nor its JSON");
        }

        foreach (var resource in new ProtoFields(record, 1))
        {
            ReadOnlySpan<byte> service = "log"u8;
            events.Labels.Count = 0;
            foreach (var pair in new ProtoFields(ProtoFields.Last(resource, 1), 1))
            {
                var key = ProtoFields.Last(pair, 1);
                var text = IsDescription(key) ? [] : TextOf(ProtoFields.Last(pair, 2));
                service = key.SequenceEqual("service.name"u8) && !text.IsEmpty ? text : service;
                events.Labels.Add(key, text);
            }

            foreach (var scope in new ProtoFields(resource, 2))
            {
                foreach (var item in new ProtoFields(scope, 2))
                {
                    ReadItem(item, service, events);
                }
            }
        }
    }

    private static bool IsDescription(ReadOnlySpan<byte> key)
    {
        foreach (var prefix in Descriptions)
        {
            if (key.StartsWith(prefix))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>An AnyValue. A list is joined with commas, and a map's entries are written as key=value.</summary>
    private static ReadOnlySpan<byte> TextOf(ReadOnlySpan<byte> value, int depth = 0)
    {
        var field = new ProtoFields(value);
        if (!field.MoveNext() || field.Number == 1 || depth > DeepestValue)
        {
            return field.Number == 1 ? field.Current : [];
        }

        var text = new ByteBuffer();
        foreach (var item in new ProtoFields(field.Number is 5 or 6 ? field.Current : [], 1))
        {
            text.Add(text.Length > 0 ? ", "u8 : []);
            text.Add(field.Number == 5 ? [] : ProtoFields.Last(item, 1)).Add(field.Number == 5 ? [] : "="u8);
            text.Add(TextOf(field.Number == 5 ? item : ProtoFields.Last(item, 2), depth + 1));
        }

        return field.Number switch
        {
            2 => field.Bits != 0 ? "true"u8 : "false"u8,
            3 => Encoding.ASCII.GetBytes($"{(long)field.Bits}"),
            4 => text.Add(field.Real).Span,
            7 => Encoding.ASCII.GetBytes(Convert.ToHexStringLower(field.Current)),
            _ => text.Span,
        };
    }

    private static long? TimeOf(ulong nanoseconds) =>
        nanoseconds == 0 ? null : EpochTime.ToTicks((long)(nanoseconds / 100), ticksPerUnit: 1L);

    private static void ReadLog(ReadOnlySpan<byte> log, ReadOnlySpan<byte> service, EventWriter events)
    {
        var level = ProtoFields.BitsOf(log, 2);
        var time = TimeOf(ProtoFields.BitsOf(log, 1)) ?? TimeOf(ProtoFields.BitsOf(log, 11));
        var message = TextOf(ProtoFields.Last(log, 5));
        List<(byte[] Name, byte[] Text)> attributes = [];
        foreach (var pair in new ProtoFields(log, 6))
        {
            byte[] name = [.. "attributes."u8, .. ProtoFields.Last(pair, 1)];
            attributes.Add((name, TextOf(ProtoFields.Last(pair, 2)).ToArray()));
        }

        events.Open(time);
        events.Field("name"u8, service);
        events.LabelsField();
        events.Field("severity"u8, level switch
        {
            0 or > 24 => ProtoFields.Last(log, 3),
            <= 4 => "trace"u8,
            <= 8 => "debug"u8,
            <= 12 => "info"u8,
            <= 16 => "warn"u8,
            <= 20 => "error"u8,
            _ => "fatal"u8,
        });
        events.Field("message"u8, message.IsEmpty ? ProtoFields.Last(log, 12) : message);
        attributes.ForEach(attribute => events.Field(attribute.Name, attribute.Text));
        events.Close();
    }

    /// <summary>Nothing in a record says which signal it is, but only a metric starts with a name.</summary>
    private void ReadItem(ReadOnlySpan<byte> item, ReadOnlySpan<byte> service, EventWriter events)
    {
        ReadOnlySpan<byte> name = [], data = [];
        var (kind, isMetric) = (0, false);
        for (var field = new ProtoFields(item); field.MoveNext();)
        {
            if (field is { Number: 1, Wire: WireType.Sized })
            {
                name = field.Current;
                isMetric = true;
            }
            else if (field is { Number: Gauge or Sum or Histogram or Exponential or Summary, Wire: WireType.Sized })
            {
                data = field.Current;
                kind = field.Number;
            }
            else if (field is { Number: 7, Wire: WireType.Fixed64 })
            {
                throw new InvalidDataException(OtlpJson.OtherSignal);
            }
        }

        if (!isMetric)
        {
            ReadLog(item, service, events);
            return;
        }

        var temporality = kind == Summary ? Cumulative : (int)ProtoFields.BitsOf(data, 2);
        var grows = temporality == Cumulative && (kind != Sum || ProtoFields.BitsOf(data, 3) != 0);
        var outer = events.Labels.Count;
        foreach (var point in new ProtoFields(data, 1))
        {
            ReadPoint(point, name, kind, temporality == Delta, grows ? MetricType.Counter : MetricType.Gauge, events);
            events.Labels.Count = outer;
        }
    }

    private void ReadPoint(
        ReadOnlySpan<byte> point, ReadOnlySpan<byte> name, int kind, bool isDelta, MetricType type, EventWriter events)
    {
        var isNumber = kind is Gauge or Sum;
        var attributes = kind switch { Histogram => 9, Exponential => 1, _ => 7 };
        var flags = kind is Histogram or Exponential ? 10 : 8;
        var (start, end, value) = (0UL, 0UL, isNumber ? double.NaN : 0);
        for (var field = new ProtoFields(point); field.MoveNext();)
        {
            if (field.Number == attributes)
            {
                events.Labels.Add(ProtoFields.Last(field.Current, 1), TextOf(ProtoFields.Last(field.Current, 2)));
            }
            else if (field.Number == flags && (field.Bits & 1) != 0)
            {
                // "No recorded value" is OTLP's stale marker.
                return;
            }

            start = field.Number == 2 ? field.Bits : start;
            end = field.Number == 3 ? field.Bits : end;
            value = field.Number == 4 ? isNumber ? field.Real : field.Bits
                : field.Number == 6 && isNumber ? (long)field.Bits
                : value;
        }

        var time = TimeOf(end);
        var seconds = isDelta && start > 0 && end > start ? (end - start) / 1e9 : 1;
        events.Metric(time, name, isNumber ? [] : "count"u8, value / seconds, type);
        if (kind == Summary)
        {
            foreach (var quantile in new ProtoFields(point, 6))
            {
                var share = Math.Round(100 * BitConverter.UInt64BitsToDouble(ProtoFields.BitsOf(quantile, 1)), 6);
                var level = BitConverter.UInt64BitsToDouble(ProtoFields.BitsOf(quantile, 2));
                events.Metric(time, name, new ByteBuffer().Add("p"u8).Add(share).Span, level, MetricType.Gauge);
            }
        }
        else if (!isNumber)
        {
            var buckets = kind == Histogram ? ExplicitBuckets(point) : ExponentialBuckets(point);
            value = isDelta ? Histograms.Quantile(value, buckets, earlier: []) ?? double.NaN : value;
            events.Metric(time, name, "p90"u8, value, isDelta ? MetricType.Gauge : MetricType.Histogram, buckets);
        }
    }

    private Span<double> ExplicitBuckets(ReadOnlySpan<byte> point)
    {
        _buckets.Clear();
        var total = 0.0;
        var counts = ProtoFields.Numbers(point, 6, WireType.Fixed64);
        foreach (var (bound, count) in ProtoFields.Numbers(point, 7, WireType.Fixed64).Zip(counts))
        {
            AddBucket(BitConverter.UInt64BitsToDouble(bound), total += count);
        }

        return CollectionsMarshal.AsSpan(_buckets);
    }

    /// <summary>Values below zero count as zero.</summary>
    private Span<double> ExponentialBuckets(ReadOnlySpan<byte> point)
    {
        _buckets.Clear();
        var positive = ProtoFields.Last(point, 8);
        var step = Math.Pow(2, -ByteReader.FromZigzag(ProtoFields.BitsOf(point, 6)));
        var index = ByteReader.FromZigzag(ProtoFields.BitsOf(positive, 1));
        var total = ProtoFields.BitsOf(point, 7)
            + ProtoFields.Numbers(ProtoFields.Last(point, 9), 2, WireType.Varint).Sum(count => (double)count);
        AddBucket(0, total);
        AddBucket(Math.Pow(2, index * step), total);
        foreach (var count in ProtoFields.Numbers(positive, 2, WireType.Varint))
        {
            AddBucket(Math.Pow(2, ++index * step), total += count);
        }

        return CollectionsMarshal.AsSpan(_buckets);
    }

    private void AddBucket(double bound, double total) =>
        _buckets.AddRange(double.IsFinite(bound) ? (ReadOnlySpan<double>)[bound, total] : []);
}
