using Ldof.Actors;
using Ldof.Actors.Batches;
using Ldof.Actors.Watching;
using Ldof.Core;
using Ldof.Core.Streaming;
using Ldof.Core.Streaming.Keys;
using Ldof.Formats.Events;
using Ldof.Host.Files;
using Ldof.Host.Parsing;
using Ldof.Host.Settings;

namespace Ldof.Host.Commands;

internal static class ReplayCommand
{
    public static CommandSpec Spec { get; } = new(
        "replay", "Run a file through the worker's stream, and print the alerts it would send", RunAsync)
    {
        TakesFile = true,
        Settings = [.. InputSettings.ForFiles, .. DetectionSettings.ForStreams, .. OutputSettings.ForFiles],
        Examples =
        [
            "ldof replay pumps.csv --features temp,rpm --key pump --time at",
            "ldof replay cpu.csv --preset metrics --report cpu.html",
            "tail -f events.jsonl | ldof replay - --features latency --cooldown 100",
        ],
    };

    private static async Task RunAsync(Invocation call, CancellationToken stop)
    {
        // Wrong settings are refused before a pipe is waited for.
        CheckForFiles(call.Settings);
        using var file = await call.OpenFileAsync(stop);
        using var run = new FileRun(call, file);
        var options = call.Settings.ToStreamOptions(file.Features.Count);
        var keys = new KeyTable(options, call.Settings.ToEventOptions().Missing == MissingPolicy.Previous);
        var setup = new DetectorSetup(options, file.CreateDecoder, call.NewLog(), Environment.ProcessorCount)
        {
            Counters = run.Counters,
            Watchers = run.History is null ? [] : [run.History],
        };
        try
        {
            await FileReplay.RunAsync(file, keys, setup, batch => Report(batch, run, file.Progress), stop);
        }
        catch (OperationCanceledException) when (stop.IsCancellationRequested)
        {
            // A live pipe has no other end.
            run.WriteReport(options, isStream: true);
            throw;
        }

        run.EndReading();
        Advise(run, options);
        run.Finish(options, isStream: true);
    }

    private static void CheckForFiles(SettingValues settings)
    {
        StreamRules.CheckTimeOfRows(settings);
        if (settings.Get(DetectionSettings.Slide, null) is not null && settings.Get(OutputSettings.Scores, false))
        {
            throw new UsageException(
                "--scores lists one score a row, and under --slide a row has one for every slide. Leave either out.");
        }
    }

    private static void Report(Batch batch, FileRun run, double? progress)
    {
        for (var i = 0; i < batch.Count; i++)
        {
            ref var decoded = ref batch.Events[i];
            if (decoded.Rejection is { } rejection)
            {
                run.AddRejection(batch.Records[i].Line, rejection);
            }
            else if (run.WantsScores && decoded.Layout is not null)
            {
                run.AddScore(batch.Records[i].Position, decoded.Key, batch.Scores[i], decoded.IsAnomaly);
            }
        }

        foreach (var (finding, alert) in batch.Findings.Zip(batch.Alerts))
        {
            run.AddAlert(alert, finding.Origin is { } origin
                ? origin.IsAnomaly
                : batch.Events[finding.Candidate.Record].IsAnomaly);
        }

        run.Flush();
        run.Progress.Show("Replaying", batch.Records[batch.Count - 1].Position, progress);
    }

    private static void Advise(FileRun run, StreamOptions options)
    {
        var counters = run.Counters;
        if (counters[Counted.Unscored] == counters[Counted.Events])
        {
            run.Say("No window warmed up, so nothing was scored: a key needs "
                + $"{options.Points.Lead + options.Scoring.K + 1} rows. Use more rows, a lower --k, or a --key with "
                + "fewer values.");
        }

        if (counters[Counted.Evictions] > 0)
        {
            run.Say($"Forgot {SummaryText.Count(counters[Counted.Evictions], "key")} to stay within --max-keys "
                + $"{options.MaxKeys}.");
        }
    }
}
