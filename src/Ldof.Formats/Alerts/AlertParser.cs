using System.Buffers;
using System.Text.Json;
using Ldof.Core;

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
            return Read(document.RootElement) is { Features.Count: > 0 } alert ? alert : null;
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
        var id = Optional(alert, "id")?.GetString() ?? "";
        return new Alert
        {
            Source = new RecordSource(
                Text(source, "topic"), source.GetProperty("partition").GetInt32(),
                source.GetProperty("offset").GetInt64()),
            IdSuffix = id.IndexOfAny(['#', '@']) is >= 0 and var at ? id[at..] : null,
            Detector = Optional(alert, "detector")?.GetString(),
            Key = Optional(alert, "key")?.GetString(),
            Time = Optional(alert, "time")?.GetDateTimeOffset().UtcDateTime,
            Score = Number(alert, "score"),
            KnnDistance = Number(alert, "knnDistance"),
            InnerDistance = Number(alert, "innerDistance"),
            Rank = alert.GetProperty("rank").GetInt32(),
            K = alert.GetProperty("k").GetInt32(),
            WindowSize = alert.GetProperty("windowSize").GetInt32(),
            Suppressed = Optional(alert, "suppressed")?.GetInt64(),
            Features =
            [
                .. alert.GetProperty("features").EnumerateArray().Select(feature => new AlertFeature(
                    Text(feature, "name"), Number(feature, "value"), Number(feature, "expected"),
                    Number(feature, "share"))),
            ],
            Event = Optional(alert, "event") is { } embedded ? OneLine(embedded) : null,
        };
    }

    private static JsonElement? Optional(JsonElement owner, string name) =>
        owner.TryGetProperty(name, out var value) && value.ValueKind != JsonValueKind.Null ? value : null;

    private static string Text(JsonElement owner, string name) => owner.GetProperty(name).GetString() ?? "";

    private static double Number(JsonElement owner, string name) =>
        owner.GetProperty(name).GetDouble() is var number && double.IsFinite(number)
            ? number
            : throw new FormatException();

    private static byte[] OneLine(JsonElement element)
    {
        var buffer = new ArrayBufferWriter<byte>();
        using (var json = new Utf8JsonWriter(buffer, AlertJson.WriterOptions))
        {
            element.WriteTo(json);
        }

        return buffer.WrittenSpan.ToArray();
    }
}
