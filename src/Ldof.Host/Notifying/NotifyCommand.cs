using Ldof.Core;
using Ldof.Host.Parsing;
using Ldof.Host.Settings;
using Ldof.Kafka;
using Ldof.Kafka.Clients;
using Ldof.Kafka.Tools;
using Ldof.Pipeline;
using Serilog;

namespace Ldof.Host.Notifying;

/// <summary>
/// Delivers the alert topic. Each receiver has a consumer of its own, so one that is down stalls no other.
/// </summary>
internal static class NotifyCommand
{
    private static readonly TimeSpan IdleWait = TimeSpan.FromMilliseconds(100);

    private static readonly Setting<string> Alertmanager =
        Setting.Text("alertmanager", "URL", "Keep incidents active in this Prometheus Alertmanager");

    private static readonly Setting<string> Webhook =
        Setting.Text("webhook", "URL", "Post each message here. A secret URL is best given as LDOF_WEBHOOK");

    private static readonly Setting<WebhookFormat> Format = Setting.Choice<WebhookFormat>(
        "webhook-format", "The alert as it is, or a line of text for Slack and its like [default: json]");

    private enum WebhookFormat { Json, Slack }

    public static CommandSpec Spec { get; } = new(
        "notify", "Deliver the alert topic to Alertmanager, Slack or a webhook", RunAsync)
    {
        Settings =
        [
            Alertmanager, Webhook, Format, .. KafkaSettings.ForClients, KafkaSettings.AlertTopic, KafkaSettings.Group,
            KafkaSettings.From, DetectionSettings.Detector, CommonSettings.LogLevel,
        ],
        Examples =
        [
            "ldof notify --bootstrap-servers kafka:9092 --alertmanager http://alertmanager:9093",
            "ldof notify --webhook https://chat.example/hooks/SECRET --webhook-format slack --from latest",
        ],
    };

    private static async Task RunAsync(Invocation call, CancellationToken stop)
    {
        var settings = call.Settings;
        List<(string Kind, IReceiver Receiver, HttpTarget Target)> receivers = [];
        if (settings.Get(Alertmanager) is { } alertmanager)
        {
            var target = new HttpTarget(Alertmanager.Flag, alertmanager, AlertmanagerReceiver.Route);
            receivers.Add((Alertmanager.Name, new AlertmanagerReceiver(() => target.Now), target));
        }

        var isChat = settings.Get(Format, WebhookFormat.Json) == WebhookFormat.Slack;
        if (settings.Get(Webhook) is { } webhook)
        {
            receivers.Add((Webhook.Name, isChat ? new ChatWebhook() : new PlainWebhook(), new(Webhook.Flag, webhook)));
        }

        if (receivers.Count == 0)
        {
            throw new UsageException("Say where to deliver, with --alertmanager URL or --webhook URL.");
        }

        var log = call.NewLog();
        var clients = settings.ToKafkaClients(log);
        using var ended = CancellationTokenSource.CreateLinkedTokenSource(stop);
        using var admin = clients.Admin();
        var sources = receivers.ConvertAll(each => SourceFor(settings, each.Kind, isOnly: receivers.Count == 1));
        var check = new ClusterCheck(clients, admin, sources[0].Topics, KafkaSettings.AlertTopic.Flag);
        List<Task> running =
        [
            check.WatchAsync(ended.Token),
            .. receivers.Zip(sources, (each, source) =>
                OwnThread.Run(() => Deliver(source, each.Receiver, each.Target, clients, log, ended.Token))),
        ];
        await Task.WhenAny(running);
        await ended.CancelAsync();
        await Task.WhenAll(running);
    }

    /// <summary>A group from a config file or a variable is the workers', so ours is only named after it.</summary>
    private static AlertSubscription SourceFor(SettingValues settings, string kind, bool isOnly)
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

    private static void Deliver(
        AlertSubscription source, IReceiver receiver, HttpTarget target, KafkaClients clients, ILogger log,
        CancellationToken stop)
    {
        using var client = target;
        using var reader = new AlertGroupReader(source, receiver, clients, log);
        var delivery = new Delivery(receiver, target, log, TimeProvider.System);
        log.Information(
            "Delivering {Topics:l} to {Host:l} as group {Group:l}", string.Join(", ", source.Topics), target.Host,
            source.Group);

        // A post is not broken off by a stop, as the receiver may have it already and would get it twice.
        while (!stop.IsCancellationRequested)
        {
            reader.Poll(reader.Waiting.Count > 0 && !delivery.IsPaused ? TimeSpan.Zero : IdleWait);
            if (reader.Waiting.Count > 0 && !delivery.IsPaused)
            {
                delivery.Try(reader.Waiting).ForEach(reader.Done);
            }

            if (reader.HasReadHistory && !delivery.IsPaused)
            {
                delivery.Remind();
            }

            reader.Commit();
        }
    }
}
