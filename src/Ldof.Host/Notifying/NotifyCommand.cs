using Ldof.Core;
using Ldof.Host.Parsing;
using Ldof.Host.Settings;
using Ldof.Kafka;
using Ldof.Kafka.Clients;
using Ldof.Kafka.Tools;

namespace Ldof.Host.Notifying;

internal static class NotifyCommand
{
    public static CommandSpec Spec { get; } = new(
        "notify", "Deliver the alert topic to Alertmanager, Slack or a webhook", RunAsync)
    {
        Settings =
        [
            .. Receivers.Settings, .. KafkaSettings.ForClients, KafkaSettings.AlertTopic, KafkaSettings.Group,
            KafkaSettings.From, DetectionSettings.Detector, CommonSettings.LogLevel,
        ],
        Examples =
        [
            "ldof notify --bootstrap-servers kafka:9092 --alertmanager http://alertmanager:9093",
            "ldof notify --webhook https://chat.example/hooks/SECRET --webhook-format slack --from latest",
        ],
    };

    /// <summary>A group from a config file or a variable is the workers', so ours is only named after it.</summary>
    /// <param name="isOnly">Whether this process has no other group.</param>
    public static AlertSubscription SourceFor(SettingValues settings, string kind, bool isOnly)
    {
        var detector = settings.Get(DetectionSettings.Detector);
        string?[] parts = isOnly && settings.HasFlag(KafkaSettings.Group)
            ? [settings.GroupName()]
            : [settings.GroupName(), detector, kind];
        var topics =
            settings.Detectors.Select(each => each.Get(KafkaSettings.AlertTopic, WorkerOptions.DefaultAlertTopic));
        return new(
            [.. topics.Distinct()], string.Join('-', parts.OfType<string>()), settings.StartsAtLatest(), detector);
    }

    /// <summary>Runs tasks until one of them ends, and then stops the others.</summary>
    public static async Task RunTogetherAsync(Func<CancellationToken, List<Task>> start, CancellationToken stop)
    {
        using var ended = CancellationTokenSource.CreateLinkedTokenSource(stop);
        var running = start(ended.Token);
        await Task.WhenAny(running);
        await ended.CancelAsync();
        await Task.WhenAll(running);
    }

    private static async Task RunAsync(Invocation call, CancellationToken stop)
    {
        var receivers = new Receivers(call.Settings);
        if (receivers.Count == 0)
        {
            throw new UsageException("Say where to deliver, with --alertmanager URL or --webhook URL.");
        }

        var log = call.NewLog();
        var clients = call.Settings.ToKafkaClients(log);
        using var admin = clients.Admin();
        AlertSubscription Source(string kind) => SourceFor(call.Settings, kind, isOnly: receivers.Count == 1);
        var check = new ClusterCheck(clients, admin, Source("").Topics, KafkaSettings.AlertTopic.Flag);
        await RunTogetherAsync(
            ended => [check.WatchAsync(ended), .. receivers.Start(Source, clients, log, ended)], stop);
    }
}
