using Ldof.Core;
using Ldof.Formats.Files;
using Ldof.Host.Files;
using Ldof.Host.Parsing;
using Ldof.Host.Settings;
using Ldof.Pipeline;

namespace Ldof.Host.Tuning;

/// <summary>Reports on a sample to the error stream, and prints a config file to the output.</summary>
internal static class TuneCommand
{
    public static CommandSpec Spec { get; } = new("tune", "Suggest settings from a sample, as a config file", RunAsync)
    {
        TakesFile = true,
        Settings =
        [
            .. InputSettings.ForFiles, .. DetectionSettings.ForStreams,
            KafkaSettings.BootstrapServers, KafkaSettings.Topic,
        ],
        Examples =
        [
            "ldof tune pumps.csv --key pump --topic pumps > ldof.yaml",
            "ldof tune cpu.csv --preset metrics --label is_incident",
        ],
    };

    private static async Task RunAsync(Invocation call, CancellationToken stop)
    {
        var settings = call.Settings.OnlyDetector;
        var isKGiven = settings.Has(DetectionSettings.Of(nameof(DetectorOptions.K)));

        // Until k is chosen, the smallest stands in, so that a window is not refused for the default.
        var given = settings.ToOptions();
        var provisional = settings.ToRowDetector(isKGiven ? given : given with { K = 2 });
        using var file = await call.OpenFileAsync([given], stop);
        using var run = new FileRun(call, file, [provisional]);
        var sample = await SampleAsync(file, run, stop);

        var features = new FeatureAdvice(sample, file.Features[0], areNamed: given.NamedFeatures > 0);
        var events = features.Events;
        var options = settings.ToOptions(features.Features);
        var neighbours = NeighbourAdvice.For(events, options, isKGiven);
        options = options with { K = neighbours.K };
        Say([.. features.Warnings, .. neighbours.Lines, ""]);

        run.Progress.Show("Trying thresholds", events.Count, null);
        var detectors = ThresholdTable.Thresholds(options)
            .Select(threshold => settings.ToRowDetector(options with { MinScore = threshold }));
        List<Trial> trials =
            [.. await Task.WhenAll(detectors.Select(each => Task.Run(() => SampleReplay.Run(events, each, stop), stop)))];

        var hasLabels = options.LabelField is not null;
        Say([.. ThresholdTable.Lines(trials, options, events.Count, neighbours.Dimension, hasLabels), ""]);
        if (trials[0].Scored < events.Count / 2)
        {
            Say([$"Warning: only {trials[0].Scored:N0} events got a score, as the others' windows were still filling"
                + $"{(options.Slide is null ? "" : " or had no slide")}. Expect more alerts than this later on.", ""]);
        }

        if (hasLabels)
        {
            Say([$"At min-score {options.MinScore}: {trials.First(t => t.MinScore == options.MinScore).Labels}", ""]);
        }

        call.Terminal.Print(SuggestedConfig.Write(settings, options, neighbours.Dimension));

        void Say(List<string> lines) => lines.ForEach(run.Say);
    }

    private static async Task<List<SampledEvent>> SampleAsync(EventFile file, FileRun run, CancellationToken stop)
    {
        var sample = await OwnThread.Run(() => EventSample.Read(file, run)).WaitAsync(stop);
        run.EndReading();
        var unit = run.Detectors[0].Definition.Intervals is null ? "events" : "intervals";
        if (sample.Events.Count == 0)
        {
            throw new LdofException($"{file.Name} gives no {unit} to tune on. Use more rows.");
        }

        run.Say($"Sample: {sample.Events.Count:N0} {unit} from "
            + (sample.IsWholeFile ? "the whole file." : $"the first {sample.RowsRead:N0} rows."));
        return sample.Events;
    }
}
