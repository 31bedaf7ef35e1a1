using Ldof.Core;
using Ldof.Core.Options;
using Ldof.Host.Parsing;
using Ldof.Host.Settings;
using Ldof.Host.Workers;

namespace Ldof.Host.Commands;

internal static class RunCommand
{
    public static CommandSpec Spec { get; } = new("run", "Watch Kafka topics, and send alerts to another", RunAsync)
    {
        Settings =
        [
            .. KafkaSettings.ForClients, .. KafkaSettings.ForWorkers, .. InputSettings.ForTopics,
            .. DetectionSettings.ForStreams, .. OutputSettings.ForServers, OutputSettings.SeriesMetrics,
            CommonSettings.LogLevel,
        ],
        Examples =
        [
            "ldof run --bootstrap-servers kafka:9092 --topic pumps --features temp,motor.rpm --key pump",
            "ldof run --topic cpu --features load --key @key --preset monitor",
            "ldof run --config ldof.yaml -X security.protocol=SASL_SSL --kafka-config credentials.properties",
        ],
    };

    private static async Task RunAsync(Invocation call, CancellationToken stop)
    {
        var options = call.Settings.ToWorkerOptions();
        List<DetectorDefinition> detectors = [.. call.Settings.Detectors.Select(Define)];
        var log = call.NewLog();
        var worker = await RunningWorker.StartAsync(
            call.Settings, options, detectors, call.Settings.ToKafkaClients(log), log, call.Settings.ToHttpOptions(),
            stop);
        await worker.Completion;
    }

    private static DetectorDefinition Define(SettingValues settings)
    {
        var detector = settings.ToStreamDetector(settings.ToOptions());
        return UsageException.Naming(detector.Name, () => detector.Options.NamesWatched
            ? detector
            : throw new UsageException("Name the numbers to watch, as in --features temp,motor.rpm, or work them out "
                + $"with --compute. 'ldof tune --topic {settings.Topics()[0]}' suggests them."));
    }
}
