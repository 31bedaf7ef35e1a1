using System.Globalization;
using System.Text.Json;
using Ldof.Core;
using Ldof.Core.Batches;
using Ldof.Pipeline.Watching;
using Ldof.Web.Http;
using Ldof.Web.Recording;
using Microsoft.AspNetCore.Http;

namespace Ldof.Web.Page;

/// <summary>
/// The JSON that the worker's page draws. The default encoder escapes &lt; and &amp;, so it is safe inside HTML too.
/// </summary>
internal sealed class PageData(IReadOnlyList<DetectorPage> detectors)
{
    // For each detector, so that a noisy one does not crowd out the others.
    private const int IncidentsListed = 100;
    private const int KeysListed = 8;
    private const int KeyPointsReported = 200_000;

    private const int DetailCharacters = 400;

    private static readonly JsonSerializerOptions Json = new(JsonSerializerDefaults.Web)
    {
        Converters = { new CoordinateConverter() },
    };

    public IEnumerable<Route> RoutesFor(Func<WorkerStatus> status) =>
    [
        new("/page/view", query => Reply.Json(Live(status(), query["filter"].ToString()))),
        new("/page/incident", query => Numbered(query, Incident)),
        new("/page/key", query => Numbered(query, Key)),
    ];

    /// <param name="filter">Text that a listed key, or its detector's name, must hold.</param>
    public string Live(WorkerStatus status, string filter)
    {
        List<object> incidents = [];
        List<object> keys = [];
        foreach (var (index, (heading, _, history)) in detectors.Index())
        {
            var stories = new Stories(index, history);
            var takesAll = Holds(heading.Detector, filter);
            lock (history.Lock)
            {
                incidents.AddRange(history.Incidents.All.Where(each => takesAll || Holds(each.Series.Key, filter))
                    .OrderByDescending(each => (each.IsOpen, each.IsOpen && IsCritical(each), each.Number))
                    .Take(IncidentsListed).Select(stories.LineOf));

                // The shortest first, or host-1 would be lost among host-10 to host-199.
                var found = takesAll
                    ? history.Series.All.AsEnumerable()
                    : history.Series.All.Where(each => Holds(each.Name.Key, filter))
                        .OrderBy(each => each.Name.Key?.Length);
                keys.AddRange(found.Take(KeysListed).Select(stories.LineOf));
            }
        }

        var partitions = status.Partitions.OrderBy(p => p.Topic, StringComparer.Ordinal).ThenBy(p => p.Partition)
            .Select(p => new { p.Topic, p.Partition, p.Lag, Restoring = p.RestoreTime is null });
        var worker = new { status.Stuck, status.Ready, status.Waiting, partitions };
        return JsonSerializer.Serialize(new { worker, Detectors = detectors.Select(ViewOf), incidents, keys }, Json);
    }

    /// <summary>Null once it has made room for others.</summary>
    public string? Incident(int detector, long number) => Story(detector, (history, stories) =>
        history.Incidents.All.FirstOrDefault(each => each.Number == number) is { } kept ? stories.StoryOf(kept) : null);

    /// <summary>Null once it has made room for others.</summary>
    public string? Key(int detector, long number) => Story(detector, (history, stories) =>
        history.Series.All.FirstOrDefault(each => each.Number == number) is { } kept ? stories.StoryOf(kept) : null);

    /// <summary>The same as the live view, with every story.</summary>
    public string Report()
    {
        List<object> incidents = [];
        List<object> keys = [];
        foreach (var (index, (_, _, history)) in detectors.Index())
        {
            var stories = new Stories(index, history);
            lock (history.Lock)
            {
                incidents.AddRange(history.Incidents.All.Select(stories.StoryOf));
                keys.AddRange(KeysToReport(history).Select(stories.StoryOf));
            }
        }

        return JsonSerializer.Serialize(new { Detectors = detectors.Select(ViewOf), incidents, keys }, Json);
    }

    private static Reply Numbered(IQueryCollection query, Func<int, long, string?> find) =>
        int.TryParse(query["detector"], CultureInfo.InvariantCulture, out var detector)
        && long.TryParse(query["number"], CultureInfo.InvariantCulture, out var number)
        && find(detector, number) is { } json
            ? Reply.Json(json)
            : new(StatusCodes.Status404NotFound, "The worker no longer holds that.\n");

    private static bool Holds(string? name, string text) =>
        (name ?? "").Contains(text, StringComparison.OrdinalIgnoreCase);

    private static bool IsCritical(KeptIncident incident) =>
        incident.Messages[^1].Alert.Severity == AlertSeverity.Critical;

    /// <summary>As many as keep the file small enough to send, those with incidents first.</summary>
    private static IEnumerable<KeySeries> KeysToReport(RunHistory history)
    {
        var troubled = history.Incidents.All.Select(each => each.Series).ToHashSet();
        var points = 0;
        return history.Series.All.OrderByDescending(each => troubled.Contains(each.Name))
            .TakeWhile(each => (points += each.ColumnsShown * (each.History(0).Length + 10)) <= KeyPointsReported);
    }

    private static object ViewOf(DetectorPage detector)
    {
        var (heading, counters, history) = detector;
        lock (history.Lock)
        {
            return new
            {
                heading,
                history.First,
                history.Latest,
                Incidents = history.Incidents.All.Count(),
                Keys = history.Series.All.Count,
                LeftOut = new { Incidents = history.Incidents.HasLeftOut, Keys = history.Series.HasLeftOut },
                Counts = Enum.GetValues<Counted>().ToDictionary(
                    what => JsonNamingPolicy.CamelCase.ConvertName(what.ToString()), what => counters[what]),
                Rejected = Enum.GetValues<RejectReason>().ToDictionary(each => each.Code(), each => counters[each]),
                Rejections = history.Rejections.Read().Select(kept => new
                {
                    kept.Source.Id,
                    Reason = kept.Rejection.Reason.Code(),
                    Detail = kept.Rejection.Detail is { Length: > DetailCharacters } detail
                        ? detail[..DetailCharacters] + "…"
                        : kept.Rejection.Detail,
                }),
            };
        }
    }

    private string? Story(int detector, Func<RunHistory, Stories, object?> find)
    {
        if (detectors.ElementAtOrDefault(detector)?.History is not { } history)
        {
            return null;
        }

        object? story;
        lock (history.Lock)
        {
            story = find(history, new Stories(detector, history));
        }

        return story is null ? null : JsonSerializer.Serialize(story, Json);
    }
}
