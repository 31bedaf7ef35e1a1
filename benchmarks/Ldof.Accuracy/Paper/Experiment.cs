using Ldof.Core;

namespace Ldof.Accuracy.Paper;

/// <param name="Ks">Where precision is measured.</param>
/// <param name="FirstSummaryK">The table gives the mean precision over the values of k from this one up.</param>
/// <param name="PlotName">Null for an experiment that is only tabled.</param>
internal sealed record Experiment(string Title, Trial[] Trials, int[] Ks, int FirstSummaryK, string? PlotName)
{
    /// <summary>The mean precision of the trials at each k.</summary>
    public Curve Measure(ScoringOptions options) => new(
        options.Method.ToString().ToUpperInvariant(),
        [.. Ks.AsParallel().AsOrdered().Select(k => (k, Trials.Average(t => t.Precision(options with { K = k }))))]);
}

internal sealed record Curve(string Method, (int K, double Precision)[] Points);
