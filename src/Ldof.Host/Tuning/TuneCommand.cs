using Ldof.Actors;
using Ldof.Actors.Watching;
using Ldof.Core.Streaming.Keys;
using Ldof.Formats.Events;
using Ldof.Formats.Files;
using Ldof.Host.Files;
using Ldof.Host.Parsing;
using Ldof.Host.Settings;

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
        var settings = call.Settings;
        StreamRules.CheckTimeOfRows(settings);
        using var file = await call.OpenFileAsync(stop);
        using var run = new FileRun(call, file);
        var sample = await SampleAsync(settings, file, run, stop);
        var features = new FeatureAdvice(sample, file.Features, areNamed: settings.Has(InputSettings.Features));
        var (events, options) = (features.Events, settings.ToStreamOptions(features.Features.Count));
        var neighbours = NeighbourAdvice.For(events, options, isGiven: settings.Has(DetectionSettings.K));
        options = options with { Scoring = options.Scoring with { K = neighbours.K } };
        Say([.. features.Warnings, .. neighbours.Lines, ""]);

        var (replay, trials) = (new SampleReplay(events, call.NewLog()), new List<Trial>());
        foreach (var threshold in ThresholdTable.Thresholds(options))
        {
            run.Progress.Show("Trying thresholds", (long)trials.Count * events.Count, null);
            trials.Add(await replay.RunAsync(options with { MinScore = threshold }, stop));
        }

        var hasLabels = settings.Has(InputSettings.Label);
        Say([.. ThresholdTable.Lines(trials, options, events.Count, neighbours.Dimension, hasLabels), ""]);
        if (trials[0].Scored < events.Count / 2 && options.Slide is null)
        {
            Say([$"Warning: only {trials[0].Scored:N0} events got a score, as the others' windows were still filling. "
                + "Expect more alerts than this later on.", ""]);
        }

        if (hasLabels)
        {
            Say([$"At min-score {options.MinScore}: {trials.First(t => t.MinScore == options.MinScore).Labels}", ""]);
        }

        call.Terminal.Print(SuggestedConfig.Write(settings, features.Features, options, neighbours.Dimension));

        void Say(List<string> lines) => lines.ForEach(run.Say);
    }

    private static async Task<List<SampledEvent>> SampleAsync(
        SettingValues settings, EventFile file, FileRun run, CancellationToken stop)
    {
        var fillsMissing = settings.ToEventOptions().Missing == MissingPolicy.Previous;
        var keys = new KeyTable(settings.ToStreamOptions(file.Features.Count), fillsMissing);
        var sample = await OwnThread.Run(() => EventSample.Read(file, keys, run)).WaitAsync(stop);
        run.Counters.Add(Counted.Events, sample.Events.Count);
        run.EndReading();
        run.Say($"Sample: {sample.Events.Count:N0} events from "
            + (sample.IsWholeFile ? "the whole file." : $"the first {sample.RowsRead:N0} rows."));
        return sample.Events;
    }
}
