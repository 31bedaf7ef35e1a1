using Ldof.Core;

namespace Ldof.Formats.Alerts;

internal static class AlertSentence
{
    /// <summary>An alert's summary, or a plain one if it has none, on one line that is safe to show.</summary>
    public static string Of(Alert alert) => SafeText.ForTerminal(alert switch
    {
        { Summary: { } summary } => summary,
        { Features: [var driver, ..] } => $"{driver.Name}{(alert.Key is null ? "" : $" on {alert.Key}")} is "
            + $"{driver.Smoothed ?? driver.Value:G6}, where about {driver.Expected:G6} was expected",
        _ => alert.Id,
    });
}
