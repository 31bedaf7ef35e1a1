using Ldof.Core;

namespace Ldof.Accuracy.Paper;

/// <summary>Runs each experiment for LDOF, LOF and KNN, and prints the table of docs/paper.md.</summary>
internal static class PaperReport
{
    private static readonly ScoreMethod[] Methods = [ScoreMethod.Ldof, ScoreMethod.Lof, ScoreMethod.Knn];

    /// <summary>The plainest reading of the paper, which is also plotted; the usual one; and our defaults.</summary>
    private static readonly ScoringOptions[] Settings =
    [
        new() { Scale = ScaleKind.None, Distance = DistanceKind.Euclidean },
        new() { Scale = ScaleKind.Standard, Distance = DistanceKind.Euclidean },
        new(),
    ];

    public static void Run(string plotFolder)
    {
        Directory.CreateDirectory(plotFolder);
        Console.WriteLine("Mean precision of LDOF / LOF / KNN\n");
        Markdown.Header(["Experiment", "k", .. Settings.Select(Describe)]);
        foreach (var experiment in Experiments.All())
        {
            var results = Array.ConvertAll(
                Settings,
                setting => Array.ConvertAll(Methods, method => experiment.Measure(setting with { Method = method })));
            Markdown.Row(
            [
                experiment.Title,
                $"{experiment.FirstSummaryK} to {experiment.Ks[^1]}",
                .. results.Select(curves => Summary(curves, experiment.FirstSummaryK)),
            ]);
            if (experiment.PlotName is { } name)
            {
                var title = $"{experiment.Title} ({Describe(Settings[0])})";
                PrecisionPlot.Write(Path.Combine(plotFolder, $"{name}.svg"), title, results[0]);
            }
        }

        Console.Error.WriteLine($"The plots are in {plotFolder}.");
    }

    private static string Describe(ScoringOptions setting) => $"{setting.Scale}, {setting.Distance}".ToLowerInvariant();

    private static string Summary(Curve[] curves, int firstK) => string.Join(
        " / ", curves.Select(curve => $"{curve.Points.Where(p => p.K >= firstK).Average(p => p.Precision):0.00}"));
}
