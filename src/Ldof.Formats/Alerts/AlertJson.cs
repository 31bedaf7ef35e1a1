using System.Buffers;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Unicode;
using Ldof.Core;
using Ldof.Core.Methods;
using Ldof.Formats.Events;

namespace Ldof.Formats.Alerts;

/// <summary>Writes and reads alerts, by way of <see cref="AlertMessage"/>.</summary>
internal static class AlertJson
{
    public const int Schema = 1;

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

    public static void Write(Utf8JsonWriter json, Alert alert) =>
        JsonSerializer.Serialize(json, ToMessage(alert), AlertWriting.Default.AlertMessage);

    /// <summary>Null for a record that is no alert.</summary>
    public static Alert? Parse(ReadOnlySpan<byte> json)
    {
        try
        {
            var message = JsonSerializer.Deserialize(json, AlertReading.Default.AlertMessage);
            return message is not null && IsWhole(message) ? ToAlert(message) : null;
        }
        catch (Exception odd) when (odd is JsonException or InvalidOperationException)
        {
            return null;
        }
    }

    /// <summary>How a status, reason, severity or outcome is written: NewNormal is new-normal.</summary>
    public static string? Word(Enum? value) =>
        value is null ? null : JsonNamingPolicy.KebabCaseLower.ConvertName(value.ToString());

    private static AlertMessage ToMessage(Alert alert)
    {
        var (name, partition, position) = alert.Source;
        var message = new AlertMessage
        {
            Schema = Schema,
            Id = alert.Id,
            Detector = alert.Detector,
            Key = alert.Key,
            Time = alert.Time,
            Suppressed = alert.Suppressed,
            Features = new AlertMessage.Feature[alert.Features.Count],
            Source = partition is null
                ? new() { File = name, Row = position }
                : new() { Topic = name, Partition = partition, Offset = position, Group = alert.Group },
            Event = alert.Event is null ? null : new(alert.Event),
            EventOmitted = alert is { Event: null, Count: null } and ({ HasScore: true } or { Reason: AlertReason.New })
                ? true
                : null,
            History = alert.History.Count == 0 ? null : [.. alert.History.Select(ToSeries)],
            Count = alert.Count,
            Members = alert.Members,
            Url = alert.Url,
        };
        for (var i = 0; i < message.Features.Length; i++)
        {
            var feature = alert.Features[i];
            message.Features[i] = new()
            {
                Name = feature.Name,
                Value = feature.Value,
                Smoothed = feature.Smoothed,
                Expected = feature.Expected,
                Share = feature.Share,
            };
        }

        if (alert.Status is not null)
        {
            (message.Status, message.Incident) = (Word(alert.Status), new(alert.Incident));
            (message.Reason, message.Severity) = (Word(alert.Reason), Word(alert.Severity));
            (message.Summary, message.Since, message.Outcome) = (alert.Summary, alert.Since, Word(alert.Outcome));
        }

        if (alert.HasScore)
        {
            (message.Score, message.Rank, message.K) = (alert.Score, alert.Rank, alert.K);
            (message.KnnDistance, message.InnerDistance) = (alert.KnnDistance, alert.InnerDistance);
            message.WindowSize = alert.WindowSize;
        }

        return message;
    }

    private static AlertMessage.Series ToSeries(FeatureHistory history) =>
        new(history.Name, history.Times, history.Values, history.Expected);

    /// <summary>A message with a status or a reason needs no score, whatever a later release calls it.</summary>
    private static bool IsWhole(AlertMessage message) =>
        message is { Id: not null, Source: { Partition: not null, Offset: not null } or { Row: not null } }
        && message.Features?.All(each => each is not null
            && AreFinite(each.Value, each.Smoothed, each.Expected, each.Share)) == true
        && AreFinite(message.Score, message.KnnDistance, message.InnerDistance)
        && ((message.Status ?? message.Reason) is not null || message is { Score: not null, Features.Length: > 0 });

    private static Alert ToAlert(AlertMessage message) => new()
    {
        Id = message.Id!,
        Group = message.Source!.Group,
        Detector = message.Detector,
        Key = message.Key,
        Time = message.Time?.ToUniversalTime(),
        Status = Words<AlertStatus>.Find(message.Status),
        Incident = message.Incident?.Text,
        Reason = Words<AlertReason>.Find(message.Reason),
        Severity = Words<AlertSeverity>.Find(message.Severity),
        Summary = message.Summary,
        Since = message.Since?.ToUniversalTime(),
        Outcome = Words<IncidentOutcome>.Find(message.Outcome),
        Score = message.Score ?? 0,
        Rank = message.Rank ?? 0,
        KnnDistance = message.KnnDistance ?? 0,
        InnerDistance = message.InnerDistance ?? 0,
        K = message.K ?? 0,
        WindowSize = message.WindowSize ?? 0,
        Suppressed = message.Suppressed,
        Features = Array.ConvertAll(message.Features!, each =>
            new AlertFeature(each.Name ?? "", each.Value, each.Expected, each.Share) { Smoothed = each.Smoothed }),
        Source = message.Source is { Partition: { } partition, Offset: { } offset }
            ? new RecordSource(message.Source.Topic ?? "", partition, offset)
            : new RecordSource(message.Source.File ?? "", null, message.Source.Row!.Value),
        Event = message.Event?.Utf8,
        History = message.History is null ? [] : [.. message.History.Select(ToHistory).OfType<FeatureHistory>()],
        Count = message.Count,
        Members = message.Members?.Where(each => each is { Incident: not null } && AreFinite(each.Score)).ToList(),
        Url = message.Url,
    };

    /// <summary>Null for one that cannot be drawn, which is no reason to lose its alert.</summary>
    private static FeatureHistory? ToHistory(AlertMessage.Series? series) =>
        series is ({ } name, { } times, { } values, var expected)
        && values.Count == times.Count && values.All(double.IsFinite)
        && (expected is null || (expected.Count == times.Count && AreFinite([.. expected])))
            ? new FeatureHistory(name, times, values, expected)
            : null;

    private static bool AreFinite(params ReadOnlySpan<double?> numbers)
    {
        foreach (var number in numbers)
        {
            if (!double.IsFinite(number ?? 0))
            {
                return false;
            }
        }

        return true;
    }

    private static class Words<T>
        where T : struct, Enum
    {
        private static readonly Dictionary<string, T> Known = Enum.GetValues<T>().ToDictionary(value => Word(value)!);

        /// <summary>Null for a word that only a later release knows.</summary>
        public static T? Find(string? word) =>
            word is not null && Known.TryGetValue(word, out var value) ? value : null;
    }
}
