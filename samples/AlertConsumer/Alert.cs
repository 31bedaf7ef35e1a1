using System.Text.Json;

namespace AlertConsumer;

/// <summary>The fields of docs/alert.schema.json that this program needs. Others are passed over.</summary>
/// <param name="Status">With the next three, null unless the detector tells of incidents or silences.</param>
internal sealed record Alert(
    string Id, Source? Source, double? Score, Feature[]? Features,
    string? Status, string? Incident, string? Severity, string? Summary)
{
    // An alert nests one level deeper than the event inside it.
    private static readonly JsonSerializerOptions Json = new(JsonSerializerDefaults.Web) { MaxDepth = 128 };

    /// <summary>
    /// Equal only in a repeat. Ids are unique within a group, and older workers name none, so the content counts too.
    /// </summary>
    public object Identity => (Source?.Group, Id, Score, Features?.FirstOrDefault());

    /// <summary>Incidents, too, are named within their group.</summary>
    public string Name =>
        (Incident ?? Id) + (Source?.Group is { } group ? $" of {JsonSerializer.Serialize(group)}" : "");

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

internal sealed record Source(string? Group);

internal sealed record Feature(string Name, double Value, double? Smoothed, double Expected);
