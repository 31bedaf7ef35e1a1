using System.Globalization;
using System.Text;
using Ldof.Web.Http;
using Ldof.Web.Recording;
using Microsoft.AspNetCore.Http;

namespace Ldof.Web.Metrics;

/// <summary>
/// The latest point of a bounded number of series, in Prometheus's text format. They show events, so they are no
/// part of the meter, which is open to all and may be pushed elsewhere.
/// </summary>
/// <param name="most">For each detector. A series is one feature of one key.</param>
internal sealed class SeriesMetrics(IReadOnlyList<DetectorPage> detectors, int most)
{
    private static readonly (string Name, string Help, Func<Sample, double> Read)[] Gauges =
    [
        ("value", "The feature's latest value.", sample => sample.Point.Low),
        ("expected", "What the monitor expected.", sample => sample.Point.Usual),
        ("band_low", "What the value had to fall below to alert.", sample => sample.Point.Floor),
        ("band_high", "What the value had to rise above to alert.", sample => sample.Point.Ceiling),
        ("score", "The event's score, over all its features.", sample => sample.Score),
        ("timestamp_seconds", "The event's own time.", sample => sample.Seconds),
    ];

    public Route Route => new("/series", query => most > 0
        ? new(StatusCodes.Status200OK, Text([.. query["key"].OfType<string>()]), "text/plain; version=0.0.4")
        : new(StatusCodes.Status404NotFound, "Start the worker with --series-metrics N to have this.\n"));

    /// <summary>Keys in trouble now, then those that were last, and then the same others at each scrape.</summary>
    private static IEnumerable<KeySeries> InOrder(RunHistory history, string[] wanted)
    {
        var trouble = history.Incidents.All.GroupBy(each => each.Series)
            .ToDictionary(key => key.Key, key => key.Max(each => (each.IsOpen, each.Number)));
        return history.Series.All
            .Where(series => series.Count > 0 && (wanted is [] || Array.Exists(
                wanted, text => (series.Name.Key ?? "").Contains(text, StringComparison.OrdinalIgnoreCase))))
            .OrderByDescending(series => (trouble.GetValueOrDefault(series.Name), -series.Number));
    }

    private static Sample SampleOf(string? detector, KeySeries series, int column)
    {
        (string Name, string? Text)[] labels =
        [
            ("detector", detector), ("key", series.Name.Key), ("feature", series.FeatureOf(column)),
            ("topic", series.Name.Source), ("partition", series.Name.Partition?.ToString(CultureInfo.InvariantCulture)),
        ];
        var point = series.Point(age: 0, column);
        return new(
            string.Join(',', labels.Where(each => each.Text is not null).Select(each => Label(each.Name, each.Text!))),
            point, series.Point(age: 0, column: 0).Low, series.IsTimed ? point.At / 1000 : double.NaN);
    }

    private static string Label(string name, string text) =>
        $"{name}=\"{text.Replace("\\", "\\\\").Replace("\"", "\\\"").Replace("\n", "\\n")}\"";

    /// <param name="wanted">Texts of which a key must hold one, if there are any.</param>
    private string Text(string[] wanted)
    {
        List<Sample> samples = [];
        foreach (var (heading, _, history) in detectors)
        {
            lock (history.Lock)
            {
                samples.AddRange(InOrder(history, wanted).SelectMany(series => Enumerable.Range(1, series.Layout.Count)
                    .Select(column => SampleOf(heading.Detector, series, column))).Take(most));
            }
        }

        var text = new StringBuilder();
        foreach (var (name, help, read) in Gauges)
        {
            var metric = $"ldof_series_{name}";
            text.Append(CultureInfo.InvariantCulture, $"# HELP {metric} {help}\n# TYPE {metric} gauge\n");
            foreach (var sample in samples.Where(sample => double.IsFinite(read(sample))))
            {
                text.Append(CultureInfo.InvariantCulture, $"{metric}{{{sample.Labels}}} {read(sample)}\n");
            }
        }

        return text.ToString();
    }

    private sealed record Sample(string Labels, Bucket Point, double Score, double Seconds);
}
