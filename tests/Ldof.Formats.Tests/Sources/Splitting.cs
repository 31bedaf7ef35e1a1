using System.Text;
using System.Text.Json.Nodes;
using Ldof.Core;
using Ldof.Formats.Events;
using Ldof.Formats.Sources;

namespace Ldof.Formats.Tests.Sources;

internal static class Splitting
{
    /// <summary>2026-01-01T00:00:00Z, the timestamp of every record here.</summary>
    public const long Sent = 1_767_225_600_000;

    public static string Split(string format, string record, string? parse = null) =>
        Split(format, Encoding.UTF8.GetBytes(record), parse);

    /// <summary>Each event's values in a row, without a time that is the record's, and then any rejection.</summary>
    public static string Split(string format, byte[] record, string? parse = null)
    {
        var splitter = new EventSplitter(new DetectorOptions { Format = format, Parse = parse });
        var events = splitter.Split(new RawRecord(0, record, Timestamp: Sent), out var rejection);
        var shown = events.Select(each => string.Join(' ', JsonNode.Parse(each.Value)!.AsObject()
            .Select(field => field switch
            {
                { Key: "time" } => each.Timestamp == Sent ? "" : $"{(DateTime)field.Value!:yyyy-MM-ddTHH:mm:ss.FFF}",
                { Value: JsonObject labels } => string.Join(',', labels.Select(label => $"{label.Key}={label.Value}")),
                _ => format == RecordFormats.Text ? $"{field.Key}={field.Value}" : $"{field.Value}",
            })
            .Where(text => text is not ("" or "gauge"))));
        return string.Join(" / ", shown.Concat(rejection is null ? [] : [rejection.Reason.Code()]));
    }
}
