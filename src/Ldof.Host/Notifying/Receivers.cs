using Ldof.Host.Parsing;
using Ldof.Kafka.Clients;
using Ldof.Kafka.Tools;
using Ldof.Pipeline;
using Serilog;

namespace Ldof.Host.Notifying;

/// <summary>Where to deliver. Each receiver has a consumer of its own, so one that is down stalls no other.</summary>
internal sealed class Receivers
{
    private static readonly TimeSpan IdleWait = TimeSpan.FromMilliseconds(100);

    private static readonly Setting<string> Alertmanager =
        Setting.Text("alertmanager", "URL", "Keep incidents active in this Prometheus Alertmanager");

    private static readonly Setting<string> Webhook =
        Setting.Text("webhook", "URL", "Post each message here. A secret URL is best given as LDOF_WEBHOOK");

    private static readonly Setting<WebhookFormat> Format = Setting.Choice<WebhookFormat>(
        "webhook-format", "The alert as it is, or a line of text for Slack and its like [default: json]");

    private readonly List<(string Kind, IReceiver Receiver, HttpTarget Target)> _all = [];

    public Receivers(SettingValues settings)
    {
        if (settings.Get(Alertmanager) is { } alertmanager)
        {
            var target = new HttpTarget(Alertmanager.Flag, alertmanager, AlertmanagerReceiver.Route);
            _all.Add((Alertmanager.Name, new AlertmanagerReceiver(() => target.Now), target));
        }

        var isChat = settings.Get(Format, WebhookFormat.Json) == WebhookFormat.Slack;
        if (settings.Get(Webhook) is { } webhook)
        {
            _all.Add((Webhook.Name, isChat ? new ChatWebhook() : new PlainWebhook(), new(Webhook.Flag, webhook)));
        }
    }

    private enum WebhookFormat { Json, Slack }

    public static IReadOnlyList<Setting> Settings => [Alertmanager, Webhook, Format];

    public int Count => _all.Count;

    /// <summary>One task for each receiver. They end, without an exception, when told to stop.</summary>
    /// <param name="sourceFor">Is given "alertmanager" or "webhook".</param>
    public List<Task> Start(
        Func<string, AlertSubscription> sourceFor, KafkaClients clients, ILogger log, CancellationToken stop) =>
        _all.ConvertAll(each =>
            OwnThread.Run(() => Deliver(sourceFor(each.Kind), each.Receiver, each.Target, clients, log, stop)));

    private static void Deliver(
        AlertSubscription source, IReceiver receiver, HttpTarget target, KafkaClients clients, ILogger log,
        CancellationToken stop)
    {
        using var client = target;
        using var reader = new AlertGroupReader(source, receiver, clients, log);
        var delivery = new Delivery(receiver, target, clients.Outages, log, TimeProvider.System);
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
