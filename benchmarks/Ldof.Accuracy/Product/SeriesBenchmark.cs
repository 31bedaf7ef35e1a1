namespace Ldof.Accuracy.Product;

/// <summary>Scores alerts by incident F1 on the files that a folder's <c>incidents.json</c> lists and labels.</summary>
internal static class SeriesBenchmark
{
    public static void Run(string folder, string[] options)
    {
        var files = LabelledFiles.Read<Labels>(
            Path.Combine(folder, "incidents.json"),
            """{"from": ROW, "incidents": [[FIRST, LAST], ...]}""",
            labels => labels.Incidents?.All(span => span is [_, _]) == true);
        Halves.PrintTable(
            ["Caught", "False alerts", "F1"],
            files.Select(file => (file.Name, Measure(Path.Combine(folder, file.Name), file.Labels, options))),
            tallies => Cells(IncidentTally.Sum(tallies)));
    }

    private static IncidentTally Measure(string file, Labels labels, string[] options) =>
        IncidentTally.Of(labels.From, labels.Incidents, Replay.AlertRows(file, ["--time", "time", .. options]));

    private static string[] Cells(IncidentTally tally) =>
        [$"{tally.Caught} of {tally.Incidents}", $"{tally.FalseAlerts}", tally.Incidents > 0 ? $"{tally.F1:0.0}" : ""];

    /// <param name="From">The first row that is judged, counted from 0.</param>
    private sealed record Labels(int From, int[][] Incidents);
}
