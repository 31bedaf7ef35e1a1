using Ldof.Core;
using Ldof.Core.Batches;
using Ldof.Core.Options;
using Ldof.Formats.Files;
using Ldof.Host.Output;
using Ldof.Host.Parsing;
using Ldof.Host.Settings;
using Ldof.Host.Terminals;
using Ldof.Pipeline.Watching;

namespace Ldof.Host.Demo;

/// <summary>NASA's Shuttle readings, which ship inside the command. The detector never sees their classes.</summary>
internal sealed class ShuttleScenario : IDemoScenario
{
    private const string Credit = "Statlog (Shuttle): NASA, by way of the UCI Machine Learning Repository, CC BY 4.0";
    private const string Name = "shuttle.csv";
    private const int AlertsShown = 15;

    private static readonly string[] RareClasses = ["2", "3", "6", "7"];

    private readonly string[] _features;
    private readonly string[] _classes;

    public ShuttleScenario()
    {
        using var reader = new StreamReader(OpenStream());
        var lines =
            reader.ReadToEnd().Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
        _features = lines[0].Split(',')[..^1];
        _classes = [.. lines.Skip(1).Select(line => line[(line.LastIndexOf(',') + 1)..])];
    }

    public string Topic => "shuttle";

    public string Description => "Space Shuttle sensor readings";

    public int LiveRate => 300;

    public List<DetectorDefinition> Detectors(SettingValues settings) =>
        [settings.ToStreamDetector(settings.ToOptions(_features))];

    public IEnumerable<EventFile> NextRound() =>
        [EventFile.Open(OpenStream(), Name, [new DetectorOptions { Features = _features }], new FileDialect())];

    public TableWriter NewTable(ConsoleEnvironment terminal) => new(terminal)
    {
        ShowsTime = false,
        Remark = ("class", alert => $"{ClassOf(alert)}{(IsRare(alert) ? " rare" : "")}"),
    };

    public (List<Alert> Shown, string Title) ForTable(List<Alert> alerts) => (
        [.. alerts.OrderByDescending(alert => alert.Score).Take(AlertsShown)],
        $"The {(alerts.Count > AlertsShown ? $"{AlertsShown} strongest of the " : "")}{alerts.Count} alerts");

    public string Summary(IReadOnlyList<Counters> counters, List<Alert> alerts)
    {
        var rare = _classes.Count(RareClasses.Contains);
        var share = (double)rare / _classes.Length;
        var hits = $"{alerts.Count(IsRare)} of the {alerts.Count} alerts hit the sample's rare classes";
        var rarity = $"{rare} of {_classes.Length:N0} rows ({share * 100:0.0}%)";
        return $"""

            {SummaryText.Funnel(counters[0])}
            {hits}, where chance would hit {alerts.Count * share:0.0}:
            they are {rarity}, and the detector was never told the classes.

            Try next:
              ldof demo --live          the same, running on, with a page that explains each alert
              ldof demo --scenario web  an access log, in which an incident opens and resolves
              ldof score FILE           the rows of your own CSV or JSON file that don't belong
              ldof tune FILE            settings for a stream like that file
              ldof run --help           the worker, on your own topic

            Data: {Credit}.

            """;
    }

    private static Stream OpenStream() => typeof(ShuttleScenario).Assembly.GetManifestResourceStream(Name)!;

    /// <summary>The sample goes to one partition, so an offset tells the row.</summary>
    private string ClassOf(Alert alert) => _classes[alert.Source.Position % _classes.Length];

    private bool IsRare(Alert alert) => RareClasses.Contains(ClassOf(alert));
}
