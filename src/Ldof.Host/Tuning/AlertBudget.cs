using System.Globalization;
using Ldof.Core;
using Ldof.Host.Parsing;

namespace Ldof.Host.Tuning;

/// <summary>Turns a sample's alerts into alerts a day, and fits thresholds to a wanted number of those.</summary>
/// <param name="span">The event time that the sample covers.</param>
internal sealed class AlertBudget(TimeSpan span)
{
    public static readonly Setting<double> AlertsPerDay = Setting.Number(
        "alerts-per-day", "N", "Set the threshold so that the sample would have sent at most so many");

    /// <summary>With room for fewer, a quiet sample is no reason to think that a lower threshold is safe.</summary>
    private const int AlertsToLowerBy = 5;

    /// <summary>What a threshold may be multiplied by.</summary>
    private static readonly double[] Factors =
        [0.5, 0.6, 0.7, 0.8, 0.9, 1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 7, 10, 15, 20, 30, 50, 100, 200, 500, 1000];

    /// <summary>Without the hundredth of the times at each end, which may be wrong, but as if with them.</summary>
    public static TimeSpan SpanOf(IEnumerable<long> times)
    {
        List<long> sorted = [.. times.Order()];
        var cut = sorted.Count / 100;
        return sorted.Count < 2
            ? TimeSpan.Zero
            : new TimeSpan(sorted[^(cut + 1)] - sorted[cut]) * ((sorted.Count - 1.0) / (sorted.Count - 1 - (2 * cut)));
    }

    /// <summary>To three digits, so that what is tried is what a config says.</summary>
    public static double Scale(double threshold, double factor) =>
        double.Parse((threshold * factor).ToString("G3", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);

    public bool IsKnown => span > TimeSpan.Zero;

    public string Length => span switch
    {
        { TotalDays: >= 2 } => $"{span.TotalDays:0.#} days",
        { TotalHours: >= 2 } => $"{span.TotalHours:0.#} hours",
        { TotalMinutes: >= 2 } => $"{span.TotalMinutes:0} minutes",
        _ => $"{span.TotalSeconds:0} seconds",
    };

    /// <summary>Follows a figure for a day that is scaled up from far less.</summary>
    public string Doubt => span >= TimeSpan.FromHours(6)
        ? ""
        : $" That is scaled up from {Length}, so it says little.";

    public string PerDay(int alerts) => $"{alerts / span.TotalDays:#,0.##}";

    /// <summary>The lowest factor on the thresholds that keeps within the budget, and what to say about it.</summary>
    /// <param name="alertsAt">Runs the sample with such a factor.</param>
    public (double Factor, string Remark) Fit(double perDay, Func<double, int> alertsAt)
    {
        if (!IsKnown)
        {
            throw new UsageException("--alerts-per-day needs the events' times. Name their field with --time.");
        }

        var allowed = perDay * span.TotalDays;
        var low = allowed >= AlertsToLowerBy ? 0 : Array.IndexOf(Factors, 1);
        var high = Factors.Length;
        while (low < high)
        {
            var middle = (low + high) / 2;
            if (alertsAt(Factors[middle]) <= allowed)
            {
                high = middle;
            }
            else
            {
                low = middle + 1;
            }
        }

        var budget = $"{perDay} {(perDay == 1 ? "alert" : "alerts")} a day";
        if (low == Factors.Length)
        {
            // The highest would not help, and would mute all else.
            return (1, $"Warning: no threshold keeps this sample within {budget}, so min-score stays as usual. "
                + "Allow more: silences count too, and no threshold removes them.");
        }

        var factor = Factors[low];
        if (factor == 1)
        {
            return (factor, $"The usual min-score keeps within {budget}.");
        }

        var doubt = allowed >= AlertsToLowerBy
            ? ""
            : $" That allows only {allowed:0.#} in this sample, so it may have been raised above real incidents. "
                + "A longer sample would tell more.";
        return (factor, $"For at most {budget}, min-score is {factor} times the usual.{doubt}");
    }
}
