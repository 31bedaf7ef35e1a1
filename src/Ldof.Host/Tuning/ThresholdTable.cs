using Ldof.Core;
using Ldof.Core.Evaluation;

namespace Ldof.Host.Tuning;

/// <summary>Which thresholds are tried, and how their results are shown.</summary>
internal static class ThresholdTable
{
    private const int Width = 11;

    public static IEnumerable<double> Thresholds(DetectorOptions options)
    {
        double[] usual = options.Method is ScoreMethod.Blend or ScoreMethod.Monitor
            ? [0.5, 0.75, 1, 1.5, 3]
            : [1, 1.5, 2, 3, 5, 10];
        return usual.Append(options.MinScore).Distinct().Order();
    }

    public static IEnumerable<string> Lines(
        List<Trial> trials, DetectorOptions options, int events, double? dimension, bool hasLabels)
    {
        var hasBound = options is { Method: ScoreMethod.Ldof, Distance: DistanceKind.Squared };
        (string Name, bool IsShown, Func<Trial, string> Cell)[] all =
        [
            ("min-score", true, trial => $"{trial.MinScore}"),
            ("alerts", true, trial => PerThousand(trial.Alerts, events)),
            ("reach it", true, trial => PerThousand(trial.Above, trial.Scored)),
            ("bound", hasBound, trial =>
                PerThousand(FalseDetection.Bound(options.K, dimension ?? 1, trial.MinScore), 1)),
            ("precision", hasLabels, trial => Share(trial.Labels.Report().Precision)),
            ("recall", hasLabels, trial => Share(trial.Labels.Report().Recall)),
        ];
        var columns = Array.FindAll(all, column => column.IsShown);
        return
        [
            "Alerts per 1,000 events, and how many in 1,000 scores reach the threshold before ranks and cooldown:",
            Line(columns.Select(column => column.Name)),
            .. from trial in trials
               let mark = trial.MinScore == options.MinScore ? "  <- in the config" : ""
               select Line(columns.Select(column => column.Cell(trial))) + mark,
            hasBound
                ? "The bound is the paper's Theorem 2: the most in 1,000 that would reach it on locally uniform data."
                : "The paper's Theorem 2 gives a bound only for --method ldof with --distance squared.",
        ];
    }

    private static string Line(IEnumerable<string> cells) => string.Concat(cells.Select(cell => cell.PadLeft(Width)));

    private static string PerThousand(double count, int of) => of > 0 ? $"{1000 * count / of:0.00}" : "-";

    private static string Share(double? value) => value is null ? "-" : $"{value:0.000}";
}
