using System.Text.Json;
using Ldof.Core;

namespace Ldof.Accuracy.Product;

/// <summary>Scores alerts by incident F1 on the files that a folder's <c>incidents.json</c> lists and labels.</summary>
internal static class SeriesBenchmark
{
    public static void Run(string folder, string[] options)
    {
        List<IncidentTally> results = [];
        Markdown.Header("File", "Half", "Caught", "False alerts", "F1");
        foreach (var (position, (name, labels)) in ReadLabels(Path.Combine(folder, "incidents.json")).Index())
        {
            var rows = Replay.AlertRows(Path.Combine(folder, name), ["--time", "time", .. options]);
            results.Add(IncidentTally.Of(labels.From, labels.Incidents, rows));
            Print(name, Halves.Of(position), results[^1]);
        }

        foreach (var (name, part) in Halves.AndAll(results))
        {
            Print(name, "", IncidentTally.Sum(part));
        }
    }

    private static IEnumerable<KeyValuePair<string, Labels>> ReadLabels(string path)
    {
        const string Shape = """must map each file to {"from": ROW, "incidents": [[FIRST, LAST], ...]}.""";
        try
        {
            var json = File.ReadAllText(path);
            var files = JsonSerializer.Deserialize<Dictionary<string, Labels>>(json, JsonSerializerOptions.Web) ?? [];
            return files.Values.All(labels => labels?.Incidents?.All(span => span is [_, _]) == true)
                ? files.OrderBy(file => file.Key, StringComparer.Ordinal)
                : throw new LdofException($"{path} {Shape}");
        }
        catch (JsonException error)
        {
            throw new LdofException($"{path} {Shape} {error.Message}", error);
        }
    }

    private static void Print(string name, string half, IncidentTally tally) => Markdown.Row(
        name,
        half,
        $"{tally.Caught} of {tally.Incidents}",
        $"{tally.FalseAlerts}",
        tally.Incidents > 0 ? $"{tally.F1:0.0}" : "");

    /// <param name="From">The first row that is judged, counted from 0.</param>
    private sealed record Labels(int From, int[][] Incidents);
}
