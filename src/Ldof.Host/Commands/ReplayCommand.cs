using Ldof.Core;
using Ldof.Core.Batches;
using Ldof.Core.Engine;
using Ldof.Core.Options;
using Ldof.Host.Files;
using Ldof.Host.Output;
using Ldof.Host.Parsing;
using Ldof.Host.Settings;
using Ldof.Pipeline;
using Ldof.Pipeline.Watching;

namespace Ldof.Host.Commands;

internal static class ReplayCommand
{
    public static CommandSpec Spec { get; } = new(
        "replay", "Run a file through the worker's stream, and print the alerts it would send", RunAsync)
    {
        TakesFile = true,
        Settings =
        [
            .. InputSettings.ForFiles, .. DetectionSettings.ForStreams, .. OutputSettings.ForFiles,
            OutputSettings.Explain, CommonSettings.LogLevel,
        ],
        Examples =
        [
            "ldof replay pumps.csv --features temp,rpm --key pump --time at",
            "ldof replay cpu.csv --time time --preset monitor --report cpu.html",
            "tail -f events.jsonl | ldof replay - --features latency --cooldown 100",
        ],
    };

    private static async Task RunAsync(Invocation call, CancellationToken stop)
    {
        // Wrong settings are refused before a pipe is waited for.
        var explains = call.Settings.Get(OutputSettings.Explain, false);
        if (explains && !call.Settings.Get(OutputSettings.Scores, false))
        {
            throw new UsageException("--explain adds to the list of every row's score. Add --scores.");
        }

        var settings = call.Settings.Detectors;
        List<DetectorOptions> given = [.. settings.Select(each => Define(each, features: null).Options)];
        using var file = await call.OpenFileAsync(given, stop);
        using var run = new FileRun(call, file.Name, [.. settings.Zip(file.Features, Define)]);
        var watched = run.Detectors.Select(each => new WatchedDetector(each.Definition)
        {
            Counters = each.Counters,
            WantsBands = explains,
            Watchers = each.History is null ? [] : [each.History],
        });
        var setup = new PipelineSetup([.. watched], file.CreateDecoder, call.NewLog(), Environment.ProcessorCount);
        try
        {
            await FileReplay.RunAsync(file, setup, batch => Report(batch, run, explains, file.Progress), stop);
        }
        catch (OperationCanceledException) when (stop.IsCancellationRequested)
        {
            // A live pipe has no other end.
            run.WriteReport(isStream: true);
            throw;
        }

        run.EndReading();
        foreach (var detector in run.Detectors)
        {
            Advise(run, detector);
        }

        run.Finish(isStream: true);
    }

    private static DetectorDefinition Define(SettingValues settings, IReadOnlyList<string>? features)
    {
        var detector = settings.ToRowDetector(settings.ToOptions(features));
        return detector.Options.Slide is null || !settings.Get(OutputSettings.Scores, false)
            ? detector
            : throw new UsageException(
                "--scores lists one score a row, and under --slide a row has one for every slide. Leave either out.");
    }

    private static void Report(DetectedBatch<InputPartition> detected, FileRun run, bool explains, double? progress)
    {
        // By row and then by detector, so that the output does not depend on where batches end.
        foreach (var (detector, (position, rejection)) in detected.Rejected.OrderBy(each => each.Record.Position))
        {
            run.AddRejection(run.Detectors[detector], detected.Batch.At(position).Line, rejection);
        }

        if (run.ListsScores)
        {
            var rows =
                from detector in detected.Detectors.Index()
                let scores = detector.Item.Scores
                let definition = run.Detectors[detector.Index].Definition
                let accounts = explains ? PointAccount.AllIn(detector.Item, definition) : null
                from place in Enumerable.Range(0, scores.ByPoint.Length)
                let point = detector.Item.Points.All[place]
                orderby point.Trigger
                select (detector.Index, point, scores.ByPoint[place], accounts?[place]);
            foreach (var (detector, point, score, account) in rows)
            {
                run.ListScore(run.Detectors[detector], point, score, account);
            }
        }

        foreach (var (detector, decisions) in run.Detectors.Zip(detected.Detectors))
        {
            detector.Labels?.Add(decisions, slides: detector.Definition.Options.Slide is not null);
        }

        foreach (var (detector, finding) in detected.Findings.OrderBy(each => each.Finding.Trigger))
        {
            run.AddAlert(run.Detectors[detector], finding);
        }

        run.Flush();
        run.Progress.Show("Replaying", detected.Batch.Records[^1].Position, progress);
    }

    private static void Advise(FileRun run, FileDetector detector)
    {
        var counters = detector.Counters;
        if (counters.Points > 0 && counters[Counted.Unscored] == counters.Points)
        {
            var unit = detector.Definition.Intervals is null ? "rows" : "intervals";
            var method = MethodChoice.For(detector.Definition);
            var lowerK = method.Needs.FollowsKeys ? "" : ", a lower --k,";
            run.Say(detector, "No window warmed up, so nothing was scored: a key needs "
                + $"{method.Needs.EventsToWarm} {unit}. Use more rows{lowerK} or a --key with fewer values.");
        }

        if (SummaryText.RoomWarning(counters, detector.Definition.Options) is { } warning)
        {
            run.Say(detector, warning);
        }
    }
}
