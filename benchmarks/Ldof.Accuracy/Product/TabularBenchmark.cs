using System.Text.Json;
using Ldof.Core;
using Ldof.Core.Evaluation;

namespace Ldof.Accuracy.Product;

/// <summary>The ROC AUC of arrival scores on shuffled tables with a column <c>label</c>, 1 for an anomaly.</summary>
internal static class TabularBenchmark
{
    private const string Label = "label";
    private const int FirstRow = 101;

    public static void Run(string folder, string[] options)
    {
        var files = Directory.GetFiles(folder, "*.csv").Order(StringComparer.Ordinal).ToList();
        if (files.Count == 0)
        {
            throw new LdofException($"{folder} has no .csv file.");
        }

        Halves.PrintTable(
            ["ROC AUC"],
            files.Select(file => (Path.GetFileNameWithoutExtension(file), RocAuc(file, options))),
            results => [$"{results.Average():0.000}"]);
    }

    private static double RocAuc(string file, string[] options)
    {
        var lines = Replay.Run(file, ["--label", Label, "--scores", .. options]);
        var rows = File.ReadLines(file).Select(line => line.Split(',')).ToList();
        var column = Array.IndexOf(rows[0], Label);
        if (column < 0)
        {
            throw new LdofException($"{file} must start with a comma-separated header that has '{Label}'.");
        }

        var tally = new LabelTally();
        foreach (var line in lines)
        {
            var (row, score) = (line.GetProperty("row").GetInt32(), line.GetProperty("score"));
            if (row >= FirstRow && score.ValueKind == JsonValueKind.Number)
            {
                tally.Add(score.GetDouble(), rows[row][column] is "1" or "1.0");
            }
        }

        return tally.Report().RocAuc ?? throw new LdofException($"{file} needs both labels from row {FirstRow} on.");
    }
}
