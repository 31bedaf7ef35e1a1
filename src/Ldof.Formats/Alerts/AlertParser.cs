using System.Runtime.InteropServices;
using System.Text.Json;
using Ldof.Core;
using Ldof.Formats.Json;

namespace Ldof.Formats.Alerts;

/// <summary>Reads an alert back from the alert topic.</summary>
internal static class AlertParser
{
    /// <summary>Null for a record that is no alert.</summary>
    public static Alert? Parse(ReadOnlyMemory<byte> json)
    {
        try
        {
            using var document = JsonDocument.Parse(json, new JsonDocumentOptions { MaxDepth = 2 * Limits.Nesting });
            var alert = Read(document.RootElement);
            if (!alert.HasScore)
            {
                return alert;
            }

            return alert.Features.Count > 0 ? WithScore(alert, document.RootElement) : null;
        }
        catch (Exception odd)
            when (odd is JsonException or KeyNotFoundException or InvalidOperationException or FormatException)
        {
            return null;
        }
    }

    private static Alert Read(JsonElement alert)
    {
        var source = alert.GetProperty("source");
        return new Alert
        {
            Id = Text(alert, "id"),
            Source = Optional(source, "partition") is { } partition
                ? new RecordSource(Text(source, "topic"), partition.GetInt32(), source.GetProperty("offset").GetInt64())
                : new RecordSource(Text(source, "file"), null, source.GetProperty("row").GetInt64()),
            Detector = Optional(alert, "detector")?.GetString(),
            Key = Optional(alert, "key")?.GetString(),
            Time = Optional(alert, "time")?.GetDateTimeOffset().UtcDateTime,
            Status = Word<AlertStatus>(alert, "status"),
            Incident = Optional(alert, "incident")?.GetString(),
            Reason = Word<AlertReason>(alert, "reason"),
            Severity = Word<AlertSeverity>(alert, "severity"),
            Summary = Optional(alert, "summary")?.GetString(),
            Outcome = Word<IncidentOutcome>(alert, "outcome"),
            Suppressed = Optional(alert, "suppressed")?.GetInt64(),
            Features = [.. alert.GetProperty("features").EnumerateArray().Select(ReadFeature)],

            // As it is written: to unescape it would fail on half a surrogate pair.
            Event = Optional(alert, "event") is { } embedded
                ? JsonText.OneLine(JsonMarshal.GetRawUtf8Value(embedded))
                : null,
        };
    }

    private static Alert WithScore(Alert alert, JsonElement json) => alert with
    {
        Score = Number(json, "score"),
        KnnDistance = Number(json, "knnDistance"),
        InnerDistance = Number(json, "innerDistance"),
        Rank = json.GetProperty("rank").GetInt32(),
        K = json.GetProperty("k").GetInt32(),
        WindowSize = json.GetProperty("windowSize").GetInt32(),
    };

    private static AlertFeature ReadFeature(JsonElement feature) =>
        new(Text(feature, "name"), Number(feature, "value"), Number(feature, "expected"), Number(feature, "share"))
        {
            Smoothed = Optional(feature, "smoothed") is null ? null : Number(feature, "smoothed"),
        };

    /// <summary>Null for a word that only a later release knows.</summary>
    private static T? Word<T>(JsonElement owner, string name)
        where T : struct, Enum
    {
        var text = Optional(owner, name)?.GetString();
        return Enum.GetValues<T>().Cast<T?>().FirstOrDefault(value => AlertJson.Word(value) == text);
    }

    private static JsonElement? Optional(JsonElement owner, string name) =>
        owner.TryGetProperty(name, out var value) && value.ValueKind != JsonValueKind.Null ? value : null;

    private static string Text(JsonElement owner, string name) => owner.GetProperty(name).GetString() ?? "";

    private static double Number(JsonElement owner, string name) =>
        owner.GetProperty(name).GetDouble() is var number && double.IsFinite(number)
            ? number
            : throw new FormatException();
}
