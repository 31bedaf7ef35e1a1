using System.Buffers;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Unicode;
using Ldof.Core;
using Ldof.Core.Streaming.Deciding;
using Ldof.Formats.Events;

namespace Ldof.Formats.Alerts;

/// <summary>The alert format. Programs read it, so fields are only ever added.</summary>
internal static class AlertJson
{
    public const int Schema = 1;

    private static readonly string[] ScoreFields = ["score", "rank", "knnDistance", "innerDistance", "k", "windowSize"];

    public static JsonWriterOptions WriterOptions { get; } = new()
    {
        Encoder = JavaScriptEncoder.Create(UnicodeRanges.All),
        SkipValidation = true,
    };

    /// <summary>Gives the alert its record as its <c>event</c>, unless that is too large or was not kept.</summary>
    /// <param name="topic">Null for a file.</param>
    public static Finding WithEvent(this Finding finding, IRecordDecoder decoder, int detector, string? topic)
    {
        var record = new RawRecord(finding.Origin.Position, finding.Origin.Record) { Topic = topic };
        return record.Value is { Array: not null, Count: <= Limits.EmbeddedRecordBytes }
            && decoder.ToJson(record, detector) is { Length: <= Limits.EmbeddedRecordBytes } json
                ? finding with { Alert = finding.Alert with { Event = json } }
                : finding;
    }

    public static byte[] ToBytes(Alert alert)
    {
        var buffer = new ArrayBufferWriter<byte>(1024);
        using (var json = new Utf8JsonWriter(buffer, WriterOptions))
        {
            Write(json, alert);
        }

        return buffer.WrittenSpan.ToArray();
    }

    public static void Write(Utf8JsonWriter json, Alert alert)
    {
        json.WriteStartObject();
        json.WriteNumber("schema"u8, Schema);
        json.WriteString("id"u8, alert.Id);
        if (alert.Detector is not null)
        {
            json.WriteString("detector"u8, alert.Detector);
        }

        json.WriteString("key"u8, alert.Key);
        if (alert.Time is { } time)
        {
            json.WriteString("time"u8, time);
        }
        else
        {
            json.WriteNull("time"u8);
        }

        WriteIncident(json, alert);
        WriteScore(json, alert);
        if (alert.Suppressed is { } suppressed)
        {
            json.WriteNumber("suppressed"u8, suppressed);
        }

        WriteFeatures(json, alert.Features);
        WriteSource(json, alert.Source);
        if (alert.Event is null)
        {
            json.WriteNull("event"u8);
            if (alert.HasScore)
            {
                json.WriteBoolean("eventOmitted"u8, true);
            }
        }
        else
        {
            json.WritePropertyName("event"u8);
            json.WriteRawValue(alert.Event, skipInputValidation: true);
        }

        json.WriteEndObject();
    }

    /// <summary>How a status, reason, severity or outcome is written: NewNormal is new-normal.</summary>
    public static string? Word(Enum? value) =>
        value is null ? null : JsonNamingPolicy.KebabCaseLower.ConvertName(value.ToString());

    private static void WriteIncident(Utf8JsonWriter json, Alert alert)
    {
        if (alert.Status is null)
        {
            return;
        }

        json.WriteString("status"u8, Word(alert.Status));
        json.WriteString("incident"u8, alert.Incident);
        json.WriteString("reason"u8, Word(alert.Reason));
        json.WriteString("severity"u8, Word(alert.Severity));
        json.WriteString("summary"u8, alert.Summary);
        if (alert.Outcome is not null)
        {
            json.WriteString("outcome"u8, Word(alert.Outcome));
        }
    }

    private static void WriteScore(Utf8JsonWriter json, Alert alert)
    {
        if (!alert.HasScore)
        {
            Array.ForEach(ScoreFields, json.WriteNull);
            return;
        }

        json.WriteNumber("score"u8, alert.Score);
        json.WriteNumber("rank"u8, alert.Rank);
        json.WriteNumber("knnDistance"u8, alert.KnnDistance);
        json.WriteNumber("innerDistance"u8, alert.InnerDistance);
        json.WriteNumber("k"u8, alert.K);
        json.WriteNumber("windowSize"u8, alert.WindowSize);
    }

    private static void WriteFeatures(Utf8JsonWriter json, IReadOnlyList<AlertFeature> features)
    {
        json.WriteStartArray("features"u8);
        foreach (var feature in features)
        {
            json.WriteStartObject();
            json.WriteString("name"u8, feature.Name);
            json.WriteNumber("value"u8, feature.Value);
            if (feature.Smoothed is { } smoothed)
            {
                json.WriteNumber("smoothed"u8, smoothed);
            }

            json.WriteNumber("expected"u8, feature.Expected);
            json.WriteNumber("share"u8, feature.Share);
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }

    private static void WriteSource(Utf8JsonWriter json, RecordSource source)
    {
        json.WriteStartObject("source"u8);
        if (source.Partition is { } partition)
        {
            json.WriteString("topic"u8, source.Name);
            json.WriteNumber("partition"u8, partition);
            json.WriteNumber("offset"u8, source.Position);
        }
        else
        {
            json.WriteString("file"u8, source.Name);
            json.WriteNumber("row"u8, source.Position);
        }

        json.WriteEndObject();
    }
}
