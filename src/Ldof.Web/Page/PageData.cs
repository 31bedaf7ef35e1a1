using System.Text;
using System.Text.Json;
using Ldof.Actors.Watching;
using Ldof.Core;
using Ldof.Web.Recording;

namespace Ldof.Web.Page;

/// <summary>
/// The JSON that the page's script draws. The default encoder escapes &lt; and &amp;, so it is safe inside HTML too.
/// </summary>
internal sealed class PageData(PageHeading heading, Counters counters, RunHistory history)
{
    private const int DetailCharacters = 400;

    private static readonly JsonSerializerOptions Json = new(JsonSerializerDefaults.Web)
    {
        Converters = { new CoordinateConverter() },
    };

    private readonly AlertLists _lists = new(history.Alerts);

    /// <param name="key">Filters the alerts; null lists none, for a page that holds its list still.</param>
    public string Live(WorkerStatus status, string? key)
    {
        var alerts = key is null ? [] : _lists.Choose(key);
        var partitions = status.Partitions.OrderBy(p => p.Topic, StringComparer.Ordinal).ThenBy(p => p.Partition)
            .Select(p => new { p.Topic, p.Partition, p.Lag, Restoring = p.RestoreTime is null });
        return View(alerts, new { status.Stuck, status.Ready, status.Waiting, partitions }, details: null);
    }

    /// <summary>Null once the alert has made room for newer ones.</summary>
    public string? Detail(long number) =>
        _lists.Find(number) is { } kept ? JsonSerializer.Serialize(DetailOf(kept), Json) : null;

    public string Report()
    {
        var alerts = history.Alerts.Read();
        return View(alerts, worker: null, alerts.ToDictionary(kept => kept.Number, DetailOf));
    }

    private string View(IEnumerable<KeptAlert> alerts, object? worker, object? details) => JsonSerializer.Serialize(
        new
        {
            heading,
            worker,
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
        },
        Json);

    private static object LineOf(KeptAlert kept) => new
    {
        kept.Number,
        kept.Place,
        kept.Alert.Source.Id,
        kept.Alert.Key,
        kept.Alert.Score.Score,
        Driver = kept.Alert.Features.Count > 0 ? (object)kept.Alert.Features[0] : null,
        Pictured = kept.Picture is not null,
    };

    private static object DetailOf(KeptAlert kept) => new
    {
        kept.Alert.Source.Id,
        kept.Alert.Time,
        kept.Alert.Score.KnnDistance,
        kept.Alert.Score.InnerDistance,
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
