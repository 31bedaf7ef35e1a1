using System.Text;
using System.Text.Json;
using Ldof.Core;
using Ldof.Core.Streaming;
using Ldof.Formats.Alerts;
using Ldof.Pipeline.Watching;
using Ldof.Web.Recording;

namespace Ldof.Web.Page;

/// <summary>
/// The JSON that the page's script draws. The default encoder escapes &lt; and &amp;, so it is safe inside HTML too.
/// </summary>
internal sealed class PageData(IReadOnlyList<DetectorPage> detectors)
{
    private const int DetailCharacters = 400;

    private static readonly JsonSerializerOptions Json = new(JsonSerializerDefaults.Web)
    {
        Converters = { new CoordinateConverter() },
    };

    private readonly AlertLists[] _lists = [.. detectors.Select(detector => new AlertLists(detector.History.Alerts))];

    /// <param name="detector">The first is shown in place of one that the worker does not have.</param>
    /// <param name="key">Filters the alerts; null lists none, for a page that holds its list still.</param>
    public string Live(WorkerStatus status, string detector, string? key)
    {
        var shown = IndexOf(detector);
        var alerts = key is null ? [] : _lists[shown].Choose(key);
        var partitions = status.Partitions.OrderBy(p => p.Topic, StringComparer.Ordinal).ThenBy(p => p.Partition)
            .Select(p => new { p.Topic, p.Partition, p.Lag, Restoring = p.RestoreTime is null });
        var worker = new { status.Stuck, status.Ready, status.Waiting, partitions };
        return JsonSerializer.Serialize(View(detectors[shown], alerts, worker, details: null), Json);
    }

    /// <summary>Null once the alert has made room for newer ones.</summary>
    public string? Detail(string detector, long number) =>
        _lists[IndexOf(detector)].Find(number) is { } kept ? JsonSerializer.Serialize(DetailOf(kept), Json) : null;

    /// <summary>A view of each detector.</summary>
    public string Report() => JsonSerializer.Serialize(
        from detector in detectors
        let alerts = detector.History.Alerts.Read()
        select View(detector, alerts, worker: null, alerts.ToDictionary(kept => kept.Number, DetailOf)),
        Json);

    private int IndexOf(string name) => detectors.Index().FirstOrDefault(each => each.Item.Heading.Detector == name).Index;

    private object View(DetectorPage detector, IEnumerable<KeptAlert> alerts, object? worker, object? details)
    {
        var (heading, counters, history) = detector;
        return new
        {
            heading,
            worker,
            Detectors = detectors.Where(each => each.Heading.Detector is not null)
                .Select(each => new { Name = each.Heading.Detector, Alerts = each.Counters[Counted.Alerts] }),
            Counts = Enum.GetValues<Counted>().ToDictionary(
                what => JsonNamingPolicy.CamelCase.ConvertName(what.ToString()), what => counters[what]),
            Rejected = Enum.GetValues<RejectReason>().ToDictionary(reason => reason.Code(), reason => counters[reason]),
            Timeline = history.Scores.Read(),
            Alerts = alerts.Select(LineOf),
            Rejections = history.Rejections.Read().Select(kept => new
            {
                kept.Source.Id,
                Reason = kept.Rejection.Reason.Code(),
                Detail = kept.Rejection.Detail is { Length: > DetailCharacters } detail
                    ? detail[..DetailCharacters] + "…"
                    : kept.Rejection.Detail,
            }),
            details,
        };
    }

    private static object LineOf(KeptAlert kept) => new
    {
        kept.Number,
        kept.Place,
        kept.Alert.Id,
        kept.Alert.Key,
        kept.Alert.Score,
        kept.Alert.HasScore,
        Driver = kept.Alert.Features.Count > 0 ? (object)kept.Alert.Features[0] : null,
        Pictured = kept.Picture is not null,
    };

    private static object DetailOf(KeptAlert kept) => new
    {
        kept.Alert.Id,
        kept.Alert.Time,
        kept.Alert.Summary,
        Reason = AlertJson.Word(kept.Alert.Reason),
        Severity = AlertJson.Word(kept.Alert.Severity),
        kept.Alert.KnnDistance,
        kept.Alert.InnerDistance,
        kept.Alert.Rank,
        kept.Alert.K,
        kept.Alert.WindowSize,
        kept.Alert.Suppressed,
        kept.Alert.Features,
        Event = kept.Alert.Event is { } json
            ? Encoding.UTF8.GetString(json) + (json.Length == KeptAlert.EventBytes ? "…" : "")
            : null,
        kept.Picture,
    };
}
