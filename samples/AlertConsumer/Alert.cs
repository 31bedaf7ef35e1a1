using System.Text.Json;

namespace AlertConsumer;

/// <summary>The fields of docs/alert.schema.json that this program needs. Others are passed over.</summary>
/// <param name="Status">With the next three, null unless the detector tells of incidents or silences.</param>
internal sealed record Alert(
    string Id, double? Score, Feature[] Features, string? Status, string? Incident, string? Severity, string? Summary)
{
    // An alert nests one level deeper than the event inside it.
    private static readonly JsonSerializerOptions Json = new(JsonSerializerDefaults.Web) { MaxDepth = 128 };

    public static Alert? Parse(byte[]? json)
    {
        try
        {
            var alert = JsonSerializer.Deserialize<Alert>(json.AsSpan(), Json);
            return alert is { Id: not null } and ({ Summary: not null } or { Features: [not null, ..] }) ? alert : null;
        }
        catch (JsonException)
        {
            return null;
        }
    }
}

internal sealed record Feature(string Name, double Value, double? Smoothed, double Expected);
