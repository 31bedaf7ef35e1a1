using Ldof.Accuracy.Paper;
using Ldof.Accuracy.Product;
using Ldof.Core;

const string Usage = """
    Usage: dotnet run -c Release --project benchmarks/Ldof.Accuracy -- COMMAND

      paper [PLOT_FOLDER]          The paper's experiments, with plots (default folder: docs/plots)
      nab FOLDER [OPTION...]       The Numenta Anomaly Benchmark (default options: --preset monitor)
      series FOLDER [OPTION...]    Incident F1 on labelled metrics (default options: --preset monitor)
      tabular FOLDER [OPTION...]   ROC AUC on labelled tables (default options: --method blend)

    The options go to `ldof replay`. docs/accuracy.md says what the folders hold.
    """;

try
{
    switch (args)
    {
        case ["paper"] or ["paper", [not '-', ..]]:
            PaperReport.Run(args.ElementAtOrDefault(1) ?? Path.Combine("docs", "plots"));
            return 0;
        case ["nab", var folder, .. var options]:
            NabBenchmark.Run(folder, options is [] ? ["--preset", "monitor"] : options);
            return 0;
        case ["series", var folder, .. var options]:
            SeriesBenchmark.Run(folder, options is [] ? ["--preset", "monitor"] : options);
            return 0;
        case ["tabular", var folder, .. var options]:
            TabularBenchmark.Run(folder, options is [] ? ["--method", "blend"] : options);
            return 0;
        default:
            Console.Error.WriteLine(Usage);
            return 2;
    }
}
catch (Exception error) when (error is LdofException or IOException or UnauthorizedAccessException)
{
    Console.Error.WriteLine(error.Message);
    return 1;
}
