using Ldof.Core;
using Ldof.Host.Notifying;
using Ldof.Host.Parsing;
using Ldof.Host.Settings;

namespace Ldof.Host.Triaging;

internal static class TriageCommand
{
    public static CommandSpec Spec { get; } = new(
        "triage", "Group the fleet's alerts into stories, and send those that matter", RunAsync)
    {
        TakesFile = true,
        TakesTopicInstead = true,
        ArgumentHelp = "FILE is alerts in time order, as replay prints them; - for standard input. Without it, triage "
            + "follows the alert topic.",
        Settings =
        [
            .. TriageSettings.ForDeciding, TriageSettings.Verdicts, .. Receivers.Settings, .. KafkaSettings.ForClients,
            KafkaSettings.AlertTopic, TriageSettings.StoryTopic, TriageSettings.VerdictTopic, KafkaSettings.Group,
            KafkaSettings.From, KafkaSettings.CheckpointInterval, DetectionSettings.Detector, OutputSettings.Output,
            .. OutputSettings.ForServers, CommonSettings.LogLevel,
        ],
        OwnHelp =
        {
            [KafkaSettings.Group] = "Of the processes in it, one is active [default: the workers' group, and -triage]",
            [KafkaSettings.CheckpointInterval] = "How often it decides and commits, at most 30s [default: 10s]",
            [DetectionSettings.Detector] = "Only this detector's alerts",
        },
        Examples =
        [
            "ldof triage --config ldof.yaml --pages-per-day 5 --alertmanager http://alertmanager:9093",
            "ldof triage alerts.jsonl --pages-per-day 5 --verdicts verdicts.jsonl",
        ],
    };

    private static Task RunAsync(Invocation call, CancellationToken stop)
    {
        var hasFile = call.File.Length > 0;
        var sending = Receivers.Settings.Append(TriageSettings.StoryTopic);
        if (hasFile && sending.FirstOrDefault(call.Settings.HasFlag) is { } sent)
        {
            throw new UsageException($"A file's stories are only printed. Leave out {sent.Flag}, or the file.");
        }

        if (!hasFile && call.Settings.HasFlag(TriageSettings.Verdicts))
        {
            throw new UsageException("--verdicts goes with a file of alerts. On Kafka, use 'ldof verdict ID fine'.");
        }

        return hasFile ? FileTriage.RunAsync(call, stop) : KafkaTriage.RunAsync(call, stop);
    }
}
