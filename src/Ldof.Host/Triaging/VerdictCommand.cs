using Ldof.Core;
using Ldof.Core.Options;
using Ldof.Host.Notifying;
using Ldof.Host.Parsing;
using Ldof.Host.Settings;
using Ldof.Kafka.Clients;
using Ldof.Kafka.Tools;
using Ldof.Triage.Stories;
using Ldof.Triage.Verdicts;
using Serilog.Core;

namespace Ldof.Host.Triaging;

internal static class VerdictCommand
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(30);

    public static CommandSpec Spec { get; } = new("verdict", "Tell triage whether a story was worth a page", RunAsync)
    {
        Words = ["ID", "fine|real|none"],
        ArgumentHelp = "ID is the 'incident' of a story or an alert. After fine, incidents like it no longer page; "
            + "real outweighs that for its own like; none withdraws a verdict.",
        Settings =
        [
            .. KafkaSettings.ForClients, TriageSettings.VerdictTopic, KafkaSettings.AlertTopic,
            DetectionSettings.Detector, CommonSettings.LogLevel,
        ],
        OwnHelp = { [DetectionSettings.Detector] = "Look for the ID only in this detector's alert topic" },
        Examples = ["ldof verdict pumps/3/1042 fine --bootstrap-servers kafka:9092"],
    };

    private static async Task RunAsync(Invocation call, CancellationToken stop)
    {
        var verdict = new Verdict(call.Words[0].Trim(), KindOf(call.Words[1]), DateTimeOffset.UtcNow);
        var (log, topic) = (call.NewLog(), call.Settings.ToVerdictTopic());
        var clients = call.Settings.ToKafkaClients(log);
        using var patience = CancellationTokenSource.CreateLinkedTokenSource(stop);
        patience.CancelAfter(Patience);
        try
        {
            using var admin = clients.Admin();
            await topic.EnsureAsync(admin, log, patience.Token);
            using var publisher = new Publisher(clients);
            await TopicOutputs.SendAsync(publisher, topic, verdict, patience.Token);
        }
        catch (OperationCanceledException) when (!stop.IsCancellationRequested)
        {
            var cause = clients.Outages.All.Select(outage => outage.Description).OfType<string>().FirstOrDefault();
            throw new LdofException($"The verdict was not recorded: {cause ?? ClusterCheck.Unreachable(clients)}.");
        }

        call.Terminal.Error.WriteLine($"Recorded in {topic.Name}.");
        if (verdict.Kind != VerdictKind.None && !await MayExistAsync(call.Settings, clients, verdict.Id, stop))
        {
            log.Warning(
                "The alert topic has no incident {Id:l}, so this may change nothing. Check the id and --alert-topic",
                SafeText.Quote(verdict.Id));
        }
    }

    private static VerdictKind KindOf(string word)
    {
        try
        {
            return (VerdictKind)ValueSyntax.Choice(word, typeof(VerdictKind));
        }
        catch (FormatException wanted)
        {
            throw new UsageException($"The verdict is {SafeText.Quote(word)}, but must be {wanted.Message}.");
        }
    }

    private static async Task<bool> MayExistAsync(
        SettingValues settings, KafkaClients clients, string id, CancellationToken stop)
    {
        var incident = StoryBook.FounderOf(id);
        using var found = CancellationTokenSource.CreateLinkedTokenSource(stop);
        found.CancelAfter(Patience);
        try
        {
            foreach (var topic in NotifyCommand.SourceFor(settings, "verdict", isOnly: true).Topics)
            {
                await new AlertFollower(clients, topic, Logger.None) { Follows = false }.ReadAsync(
                    Look, () => { }, found.Token);
            }

            return found.IsCancellationRequested;
        }
        catch (LdofException)
        {
            // One may have the right to give verdicts, and not to read alerts.
            return true;
        }

        void Look(Alert alert)
        {
            if ((alert.Incident ?? alert.Id) == incident)
            {
                found.Cancel();
            }
        }
    }
}
