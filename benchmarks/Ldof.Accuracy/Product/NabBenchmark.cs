using System.Globalization;
using System.Text.Json;
using Ldof.Core;

namespace Ldof.Accuracy.Product;

/// <summary>Scores alerts on NAB's <c>timestamp,value</c> files, which <c>windows.json</c> lists and labels.</summary>
internal static class NabBenchmark
{
    public static void Run(string folder, string[] options)
    {
        List<NabTally> results = [];
        Markdown.Header("File", "Half", "Caught", "False alerts", "Score");
        foreach (var (position, (name, spans)) in ReadLabels(Path.Combine(folder, "windows.json")).Index())
        {
            results.Add(Measure(Path.Combine(folder, name), spans, options));
            Print(name, Halves.Of(position), results[^1]);
        }

        foreach (var (name, part) in Halves.AndAll(results))
        {
            Print(name, "", NabTally.Sum(part));
        }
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

    private static IEnumerable<KeyValuePair<string, string[][]>> ReadLabels(string path)
    {
        try
        {
            var labels = JsonSerializer.Deserialize<Dictionary<string, string[][]>>(File.ReadAllText(path)) ?? [];
            return labels.OrderBy(label => label.Key, StringComparer.Ordinal);
        }
        catch (JsonException error)
        {
            throw new LdofException($"{path} must map each file to its [start, end] pairs. {error.Message}", error);
        }
    }

    private static DateTime Time(string text) => DateTime.TryParse(text, CultureInfo.InvariantCulture, out var time)
        ? time
        : throw new LdofException($"'{text}' is not a time like 2014-04-10 16:15:00.");

    private static void Print(string name, string half, NabTally tally) => Markdown.Row(
        name,
        half,
        $"{tally.Caught} of {tally.Windows}",
        $"{tally.FalseAlerts}",
        tally.Windows > 0 ? $"{tally.Score:0.0}" : "");
}
