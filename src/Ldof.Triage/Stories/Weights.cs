using Ldof.Core;

namespace Ldof.Triage.Stories;

/// <summary>Makes alerts of different keys comparable, which their scores alone are not.</summary>
internal static class Weights
{
    private const double HighestScore = 1000;
    private const double HighestRatio = 10;

    /// <summary>In place of a score, for an alert that has none.</summary>
    private const double WarningScore = 1, CriticalScore = 3;

    /// <summary>A series that starts or stops altogether mostly follows trouble elsewhere, as traffic moves.</summary>
    private const double ZeroDiscount = 3;

    /// <summary>The score, times the factor between the value and what was expected.</summary>
    public static double HowFar(Alert alert) => ScoreOf(alert) * ValuesOf(alert) switch
    {
        null => alert.Reason == AlertReason.Silence ? HighestRatio : 1,
        (_, 0) => 1,
        var (value, expected) when value / expected is var ratio and > 0 =>
            Math.Min(Math.Max(ratio, 1 / ratio), HighestRatio),
        _ => HighestRatio,
    };

    /// <summary>How much it looks like the cause of the incidents that opened with it.</summary>
    public static double AsOrigin(Alert alert) =>
        ValuesOf(alert) is (0, _) or (_, 0)
            ? ScoreOf(alert) / ZeroDiscount
            : Math.Sqrt(ScoreOf(alert) * HowFar(alert));

    private static double ScoreOf(Alert alert) => alert is { HasScore: true, Score: > 0 }
        ? Math.Min(alert.Score, HighestScore)
        : alert.Severity == AlertSeverity.Critical ? CriticalScore : WarningScore;

    private static (double Value, double Expected)? ValuesOf(Alert alert) =>
        alert.Features is [var lead, ..] ? (lead.Smoothed ?? lead.Value, lead.Expected) : null;
}
