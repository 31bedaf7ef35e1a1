using Ldof.Core;
using Ldof.Host.Files;
using Ldof.Host.Parsing;
using Ldof.Host.Settings;
using Ldof.Pipeline;
using Ldof.Pipeline.Watching;

namespace Ldof.Host.Tuning;

/// <summary>Tunes one detector that scores points: its features, its k, and a table of thresholds.</summary>
internal static class PointTuning
{
    /// <summary>Until k is chosen, the smallest stands in, so that a window is not refused for the default.</summary>
    public static DetectorOptions Provisional(SettingValues settings) =>
        IsKGiven(settings) ? settings.ToOptions() : settings.ToOptions() with { K = 2 };

    public static async Task RunAsync(Invocation call, SettingValues settings, SampleRows rows, CancellationToken stop)
    {
        var provisional = settings.ToStreamDetector(Provisional(settings));
        using var run = new FileRun(call, rows.Name, [provisional]) { PlaceWord = rows.IsTopic ? "offset" : "line" };
        var sample = await SampleAsync(rows, run, stop);

        var features = new FeatureAdvice(sample, rows.Features, areNamed: provisional.Options.NamedFeatures > 0);
        var events = features.Events;
        var options = settings.ToOptions(features.Features);
        var neighbours = NeighbourAdvice.For(events, options, IsKGiven(settings));
        options = options with { K = neighbours.K };
        Say([.. features.Warnings, .. neighbours.Lines, ""]);

        run.Progress.Show("Trying thresholds", events.Count, null);
        var budget = new AlertBudget(AlertBudget.SpanOf(events.Select(each => each.Origin.Time).OfType<long>()));
        List<string> remarks = [];
        if (settings.Has(AlertBudget.AlertsPerDay))
        {
            var usual = options;
            DetectorOptions Scaled(double by) => usual with { MinScore = AlertBudget.Scale(usual.MinScore, by) };
            var (factor, remark) = budget.Fit(
                settings.Get(AlertBudget.AlertsPerDay, 0),
                by => SampleReplay.Run(events, settings.ToStreamDetector(Scaled(by)), stop).Alerts);
            options = Scaled(factor);
            remarks = factor == 1 ? [] : [remark];
            Say([remark, ""]);
        }

        var detectors = ThresholdTable.Thresholds(options)
            .Select(threshold => settings.ToStreamDetector(options with { MinScore = threshold }));
        var running = detectors.Select(each => Task.Run(() => SampleReplay.Run(events, each, stop), stop));
        List<ThresholdResult> trials = [.. await Task.WhenAll(running)];

        var hasLabels = options.LabelField is not null;
        Say([.. ThresholdTable.Lines(trials, options, events.Count, neighbours.Dimension, hasLabels), ""]);
        if (trials[0].Scored < events.Count / 2)
        {
            Say([$"Warning: only {trials[0].Scored:N0} events got a score, as the others' windows were still filling"
                + $"{(options.Slide is null ? "" : " or had no slide")}. Expect more alerts than this later on.", ""]);
        }

        var chosen = trials.First(trial => trial.MinScore == options.MinScore);
        if (budget.IsKnown)
        {
            Say([$"Over {budget.Length}, the config would have sent {budget.PerDay(chosen.Alerts)} alerts a day.", ""]);
        }

        if (hasLabels)
        {
            Say([$"At min-score {options.MinScore}: {chosen.Labels}", ""]);
        }

        call.Terminal.Print(SuggestedConfig.Write(settings, options, neighbours.Dimension, remarks));

        void Say(List<string> lines) => lines.ForEach(run.Say);
    }

    private static bool IsKGiven(SettingValues settings) =>
        settings.Has(DetectionSettings.Of(nameof(DetectorOptions.K)));

    private static async Task<List<SampledEvent>> SampleAsync(SampleRows rows, FileRun run, CancellationToken stop)
    {
        var sample = await OwnThread.Run(() => EventSample.Read(rows, run)).WaitAsync(stop);
        run.EndReading();
        var unit = run.Detectors[0].Definition.Intervals is null ? "event" : "interval";
        if (sample.Events.Count == 0)
        {
            throw new LdofException($"{rows.Name} gives no {unit}s to tune on. Use more rows.");
        }

        var whole = rows.IsTopic ? rows.Name : "the whole file";
        run.Say($"Sample: {SummaryText.Count(sample.Events.Count, unit)} from "
            + (sample.IsWholeFile ? $"{whole}." : $"the first {sample.RowsRead:N0} rows."));
        return sample.Events;
    }
}
