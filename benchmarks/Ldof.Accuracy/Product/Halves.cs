namespace Ldof.Accuracy.Product;

/// <summary>The fixed split of a benchmark's files, in the order of their paths, into two halves.</summary>
internal static class Halves
{
    /// <summary>Prints a row for each file as it is measured, then for each half that has files, and for all.</summary>
    /// <param name="cells">What to show for some files' results together.</param>
    public static void PrintTable<T>(
        string[] columns, IEnumerable<(string Name, T Result)> files, Func<List<T>, string[]> cells)
    {
        List<(string Half, T Result)> results = [];
        Markdown.Header(["File", "Half", .. columns]);
        foreach (var (name, result) in files)
        {
            results.Add((results.Count % 2 == 0 ? "A" : "B", result));
            Markdown.Row([name, results[^1].Half, .. cells([result])]);
        }

        foreach (var half in results.GroupBy(each => each.Half, each => each.Result))
        {
            Markdown.Row([$"Half {half.Key}", "", .. cells([.. half])]);
        }

        Markdown.Row(["All", "", .. cells(results.ConvertAll(each => each.Result))]);
    }
}
