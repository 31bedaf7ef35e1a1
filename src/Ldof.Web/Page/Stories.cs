using System.Text;
using Ldof.Core;
using Ldof.Formats.Alerts;
using Ldof.Web.Recording;

namespace Ldof.Web.Page;

/// <summary>
/// What the page is told of an incident or a key: a line for its list, and a story for when it is chosen. Call with the
/// history's lock held. The results are copies, to be written out after it is let go.
/// </summary>
internal sealed class Stories(int detector, RunHistory history)
{
    private const int MostMarks = 250;

    public object LineOf(KeptIncident incident)
    {
        var first = incident.Messages[0];
        var last = incident.Messages[^1];
        var lead = incident.Lead.Alert;
        return new
        {
            Detector = detector,
            incident.Number,
            incident.Id,
            lead.Key,
            State = StateOf(incident),
            Severity = AlertJson.Word(last.Alert.Severity),
            first.Place.IsTime,
            Start = StartOf(incident),
            End = last.Place.At,
            BeganEarlier = first.Alert.Id != incident.Id,
            Score = lead.HasScore ? lead.Score : (double?)null,
            lead.Summary,
            Driver = lead.Features.Count > 0 ? lead.Features[0] : (AlertFeature?)null,
        };
    }

    public object LineOf(KeySeries series) =>
        new { Detector = detector, series.Number, series.Name.Key, series.Name.Source, series.Name.Partition };

    public object StoryOf(KeptIncident incident)
    {
        var series = history.Series.Find(incident.Series);
        return new
        {
            Incident = LineOf(incident),
            Series = series is null ? null : LineOf(series),
            incident.Messages[0].Place.IsTime,
            Lead = incident.Messages.Index().First(each => ReferenceEquals(each.Item, incident.Lead)).Index,
            Messages = incident.Messages.Select(MessageOf).ToArray(),
            Charts = ChartsOf(incident, series),
            Marks = MarksOf(incident.Series),
        };
    }

    public object StoryOf(KeySeries series) => new
    {
        Series = LineOf(series),
        IsTime = series.IsTimed,
        Features = series.Layout.Count,
        Charts = Enumerable.Range(0, series.ColumnsShown)
            .Select(column => ChartData.Of(series.FeatureOf(column), series.History(column))).ToArray(),
        Marks = MarksOf(series.Name),
    };

    private static string? StateOf(KeptIncident incident) => incident.Messages[^1].Alert switch
    {
        _ when incident.IsOpen => "open",
        { Outcome: { } outcome } => AlertJson.Word(outcome),
        { Incident: null } => "alert",
        _ => "moved",
    };

    /// <summary>One that had to last before it was announced began before its first message.</summary>
    private static double StartOf(KeptIncident incident) => incident.Messages[0] is { Alert.Since: { } since }
        ? Place.Of(since.Ticks, 0).At
        : incident.Messages[0].Place.At;

    /// <summary>
    /// An incident that there was no time to draw makes do with its key's latest points. Its first message's history
    /// fills in what came before, after a restore or for a key that has little or no room among many.
    /// </summary>
    private static ChartData[] ChartsOf(KeptIncident incident, KeySeries? series)
    {
        List<(string? Feature, Bucket[] Points)> seen = incident.Excerpts.Count > 0 || series is null
            ? [.. incident.Excerpts.Select(excerpt => (excerpt.Feature, excerpt.Read()))]
            : [
                .. KeptIncident.ColumnsOf(incident.Lead.Alert, series).Prepend(0)
                    .Select(column => (series.FeatureOf(column), series.Latest(column, series.Count))),
            ];
        var saved = incident.Messages[0].Alert.History.Select(each => ((string?)each.Name, ChartData.BucketsOf(each)));
        return
        [
            .. seen.Concat(saved).GroupBy(each => each.Item1, each => each.Item2).Select(feature => ChartData.Of(
                feature.Key, feature.Aggregate(Joined))),
        ];

        static Bucket[] Joined(Bucket[] later, Bucket[] earlier) =>
            [.. earlier.Where(point => later is [] || point.At < later[0].At), .. later];
    }

    /// <summary>The stretches of all the key's incidents, as pairs of start and end. An open one has no end.</summary>
    private double?[][] MarksOf(SeriesName name) =>
    [
        .. history.Incidents.All.Where(each => each.Series == name).OrderByDescending(each => each.Number)
            .Take(MostMarks).Select(StretchOf),
    ];

    private static double?[] StretchOf(KeptIncident incident) =>
        [StartOf(incident), incident.IsOpen ? null : incident.Messages[^1].Place.At];

    private static object MessageOf(KeptMessage message)
    {
        var alert = message.Alert;
        return new
        {
            alert.Id,
            message.Place.At,
            alert.Summary,
            Reason = AlertJson.Word(alert.Reason),
            message.IsRestored,
            IsResolution = alert.Status == AlertStatus.Resolved,
            Score = alert.HasScore ? alert.Score : (double?)null,
            alert.KnnDistance,
            alert.InnerDistance,
            alert.Rank,
            alert.K,
            alert.WindowSize,
            alert.Suppressed,
            alert.Features,
            FeaturesLeftOut = message.Features - alert.Features.Count,
            Event = alert.Event is { } json
                ? Encoding.UTF8.GetString(json) + (json.Length == KeptMessage.EventBytes ? "…" : "")
                : null,
            message.Picture,
        };
    }
}
