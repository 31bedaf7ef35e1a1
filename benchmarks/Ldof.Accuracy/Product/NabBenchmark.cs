using System.Globalization;
using Ldof.Core;

namespace Ldof.Accuracy.Product;

/// <summary>Scores alerts on NAB's <c>timestamp,value</c> files, which <c>windows.json</c> lists and labels.</summary>
internal static class NabBenchmark
{
    public static void Run(string folder, string[] options)
    {
        var files = LabelledFiles.Read<string[][]>(
            Path.Combine(folder, "windows.json"), "its [start, end] pairs", spans => spans.All(span => span is [_, _]));
        Halves.PrintTable(
            ["Caught", "False alerts", "Score"],
            files.Select(file => (file.Name, Measure(Path.Combine(folder, file.Name), file.Labels, options))),
            tallies => Cells(NabTally.Sum(tallies)));
    }

    private static NabTally Measure(string file, string[][] spans, string[] options)
    {
        var alerts = Replay.AlertRows(file, ["--features", "value", "--time", "timestamp", .. options]);
        var times = File.ReadLines(file).Skip(1).Select(line => Time(line.Split(',')[0])).ToList();
        return NabTally.Of(
            times.Count,
            Array.ConvertAll(spans, span => new AnomalyWindow(RowAt(span[0]), RowAt(span[^1]))),
            alerts);

        int RowAt(string time) => times.IndexOf(Time(time)) is >= 0 and var row
            ? row
            : throw new LdofException($"{file} has no row at {time}, where windows.json starts or ends a window.");
    }

    private static DateTime Time(string text) => DateTime.TryParse(text, CultureInfo.InvariantCulture, out var time)
        ? time
        : throw new LdofException($"'{text}' is not a time like 2014-04-10 16:15:00.");

    private static string[] Cells(NabTally tally) =>
        [$"{tally.Caught} of {tally.Windows}", $"{tally.FalseAlerts}", tally.Windows > 0 ? $"{tally.Score:0.0}" : ""];
}
