using Ldof.Core;
using Ldof.Core.Options;
using Ldof.Host.Parsing;
using Ldof.Host.Settings;
using Ldof.Host.Tuning.Designing;
using Ldof.Pipeline;
using PresetName = Ldof.Host.Settings.DetectionSettings.PresetName;

namespace Ldof.Host.Tuning;

/// <summary>
/// Reports on a sample to the error stream, and prints a config file to the output. It designs the detectors, unless
/// the user has said how to score or the records are plain points, and then it tunes k.
/// </summary>
internal static class TuneCommand
{
    /// <summary>Options that say only what the records mean, or which alerts are wanted.</summary>
    private static readonly string[] LeaveDesignOpen =
    [
        nameof(DetectorOptions.Features), nameof(DetectorOptions.KeyFields), nameof(DetectorOptions.TimeField),
        nameof(DetectorOptions.TimeFormat), nameof(DetectorOptions.Missing), nameof(DetectorOptions.LabelField),
        nameof(DetectorOptions.Where), nameof(DetectorOptions.Unnest), nameof(DetectorOptions.TimeZone),
        nameof(DetectorOptions.Grace), nameof(DetectorOptions.MergePartitions), nameof(DetectorOptions.MaxKeys),
        nameof(DetectorOptions.Direction), nameof(DetectorOptions.MinChange), nameof(DetectorOptions.Silence),
        nameof(DetectorOptions.Incidents), nameof(DetectorOptions.Format), nameof(DetectorOptions.Parse),
        nameof(DetectorOptions.New), nameof(DetectorOptions.QuietBefore),
    ];

    public static CommandSpec Spec { get; } = new("tune", "Write a config from a sample of a file or topic", RunAsync)
    {
        TakesFile = true,
        TakesTopicInstead = true,
        Settings =
        [
            .. InputSettings.ForFiles, InputSettings.Registry, InputSettings.RegistryAuth,
            .. DetectionSettings.ForStreams, AlertBudget.AlertsPerDay, .. KafkaSettings.ForClients,
            .. KafkaSettings.ForWorkers, CommonSettings.LogLevel,
        ],
        Examples =
        [
            "ldof tune --bootstrap-servers kafka:9092 --topic requests > ldof.yaml",
            "ldof tune pumps.csv --topic pumps --alerts-per-day 3 > ldof.yaml",
            "ldof tune cpu.csv --preset metrics --label is_incident",
        ],
    };

    private static async Task RunAsync(Invocation call, CancellationToken stop)
    {
        // Wrong settings are refused before a pipe is waited for.
        var settings = call.Settings.OnlyDetector;
        var given = settings.ToOptions();
        settings.ToStreamDetector(PointTuning.Provisional(settings));
        if (call.File.Length == 0 && !settings.Has(KafkaSettings.Topic))
        {
            throw new UsageException("'ldof tune' needs a sample. Name a FILE, - for standard input, or a --topic.");
        }

        var isOpen = IsDesignOpen(settings);
        if (call.File.Length > 0 && !isOpen)
        {
            settings.ToRowDetector(PointTuning.Provisional(settings));
        }

        using var file = call.File.Length > 0
            ? await call.OpenFileAsync([given], stop, needsFeatures: false, quietly: true, explores: isOpen)
            : null;
        var sample = await OwnThread
            .Run(() => file is null ? RecordSample.OfTopics(call, settings, isOpen, stop) : RecordSample.OfFile(file))
            .WaitAsync(stop);
        var (plans, timed) = isOpen ? await Task.Run(() => Designer.Design(sample, given), stop) : ([], given);
        if (plans.Count > 0)
        {
            call.SayNotes(file);
            await OwnThread.Run(() => new DesignRun(call, settings, sample, stop).Run(plans)).WaitAsync(stop);
            return;
        }

        if (sample.Format is not null && given.NamedFeatures == 0)
        {
            throw new LdofException($"{sample.Name} is in --format {sample.Format}, and its records give nothing to "
                + "watch. Check the filter, or take fields and a time out of them with --parse.");
        }

        // The features are those that a replay would choose. A pipe or a topic cannot be opened again for that.
        var numeric = timed with { New = null };
        var canReopen = file?.Progress is not null;
        call.SayNotes(canReopen ? null : file);
        using var chooser = canReopen ? await call.OpenFileAsync([numeric], stop, quietly: true)
            : given.NamedFeatures == 0 ? sample.AsFile(numeric)
            : null;
        call.SayNotes(chooser);
        var features = chooser?.Features[0] ?? given.Features;
        await OwnThread.Run(() => new PointTuning(call, settings, sample, stop).Run(features, timed)).WaitAsync(stop);
    }

    private static bool IsDesignOpen(SettingValues settings) =>
        settings.Get(DetectionSettings.Preset, PresetName.Monitor) == PresetName.Monitor
        && DetectorOption.All.All(option =>
            LeaveDesignOpen.Contains(option.PropertyName) || !settings.Has(DetectionSettings.Of(option.PropertyName)));
}
