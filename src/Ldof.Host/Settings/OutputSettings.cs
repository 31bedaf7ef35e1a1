using System.Globalization;
using Ldof.Core;
using Ldof.Host.Output;
using Ldof.Host.Parsing;
using Ldof.Web;

namespace Ldof.Host.Settings;

/// <summary>Where results go, and in what form.</summary>
internal static class OutputSettings
{
    private const string DefaultHttp = "127.0.0.1:8080";

    public static readonly Setting<OutputFormat> Output =
        Setting.Choice<OutputFormat>("output", "[default: table on a terminal, else json]");

    public static readonly Setting<bool> Scores =
        Setting.Switch("scores", "Print every valid row's score, in place of the alerts");

    public static readonly Setting<bool> Explain =
        Setting.Switch("explain", "With --scores, add what was expected of each feature, and what held an alert back");

    public static readonly Setting<string> Report =
        Setting.Text("report", "FILE", "Also write the results as one HTML page");

    public static readonly Setting<string> Http =
        Setting.Text("http", "HOST:PORT|off", $"Where to serve the page, probes and metrics [default: {DefaultHttp}]");

    public static readonly Setting<string> HttpToken =
        Setting.Text("http-token", "TOKEN", "Opens the page beyond loopback. Best given as LDOF_HTTP_TOKEN");

    public static readonly Setting<int> SeriesMetrics = new(
        "series-metrics", "N", "Offer Prometheus up to N series of each detector, at /series [default: 0]",
        text => int.TryParse(text, CultureInfo.InvariantCulture, out var most) && most is >= 0 and <= 10_000
            ? most
            : throw new FormatException("a whole number from 0 to 10000"));

    internal enum OutputFormat { Table, Json, Csv }

    public static IReadOnlyList<Setting> ForFiles => [Output, Scores, Report];

    public static IReadOnlyList<Setting> ForServers => [Http, HttpToken];

    /// <summary>Null for no server.</summary>
    public static HttpOptions? ToHttpOptions(this SettingValues settings) =>
        HttpOptions.Parse(settings.Get(Http, DefaultHttp), settings.Get(HttpToken)) is { } http
            ? http with { MayMove = !settings.Has(Http), MostSeries = settings.Get(SeriesMetrics, 0) }
            : null;

    public static ResultWriter NewResultWriter(this Invocation call, OutputFormat? otherwise = null) =>
        call.Settings.Get(
            Output, otherwise ?? (call.Terminal.OutputIsTerminal ? OutputFormat.Table : OutputFormat.Json)) switch
        {
            OutputFormat.Table => new TableWriter(call.Terminal),
            OutputFormat.Csv => new CsvWriter(call.Terminal, call.Command.TakesFile ? ColumnsFor(call.Settings) : null),
            _ => new JsonLinesWriter(call.Terminal),
        };

    /// <summary>Checked now, so that long work does not end in a report that cannot be written.</summary>
    public static string? ReportPath(this Invocation call) => call.Settings.Get(Report) switch
    {
        null => null,
        var path when Directory.Exists(path) || !Directory.Exists(Path.GetDirectoryName(Path.GetFullPath(path))) =>
            throw new UsageException($"--report {path} must be a file in a folder that exists."),
        var path when Path.GetFullPath(path) == Path.GetFullPath(call.File) =>
            throw new UsageException("--report would overwrite the input. Name another file, such as report.html."),
        var path => path,
    };

    private static CsvColumns ColumnsFor(SettingValues settings) => new(
        settings.Get(Scores, false),
        NamesDetectors: settings.Detectors[0].DetectorName is not null,
        HasSummaries: settings.Detectors.Any(detector => detector.ToOptions().HasSummaries),
        Explains: settings.Get(Explain, false));
}
