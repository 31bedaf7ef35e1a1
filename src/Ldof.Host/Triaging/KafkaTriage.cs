using Confluent.Kafka;
using Ldof.Core;
using Ldof.Host.Notifying;
using Ldof.Host.Parsing;
using Ldof.Host.Settings;
using Ldof.Kafka.Clients;
using Ldof.Kafka.Tools;
using Ldof.Pipeline.Watching;
using Ldof.Triage;
using Ldof.Triage.Running;
using Ldof.Web;
using Ldof.Web.Http;
using Serilog;

namespace Ldof.Host.Triaging;

/// <summary>Triage as a service. Each term, active or standing by, starts afresh from the topics.</summary>
internal sealed class KafkaTriage(TriageOptions options, TriageTopics topics, KafkaClients clients, ILogger log)
{
    private static readonly TimeSpan DefaultInterval = TimeSpan.FromSeconds(10);
    private static readonly TimeSpan LongestInterval = TimeSpan.FromSeconds(30);

    private readonly TriageCounters _counters = new();

    /// <summary>Null until this term has read the topics to their ends.</summary>
    private volatile CaughtUp? _current;

    private WorkerStatus Status => new(Stuck: null, Ready: _current is not null, clients.Outages.All, []);

    public static async Task RunAsync(Invocation call, CancellationToken stop)
    {
        var (settings, log) = (call.Settings, call.NewLog());
        var (topics, receivers, clients) = (TopicsOf(settings), new Receivers(settings), settings.ToKafkaClients(log));
        var triage = new KafkaTriage(settings.ToTriageOptions(), topics, clients, log);
        using var meter = triage._counters.ToMeter(() => triage._current?.Term.IsActive == true, clients.Outages);
        var http = HttpOptions.Parse(
            settings.Get(OutputSettings.Http, OutputSettings.DefaultHttp), settings.Get(OutputSettings.HttpToken));
        await using var server = await ProbeServer.StartAsync(
            http, mayMove: !settings.Has(OutputSettings.Http), meter, () => triage.Status, log);
        using var admin = clients.Admin();
        using var lease = new GroupLease(topics.Alerts, clients);
        var check = new ClusterCheck(clients, admin, topics.Alerts.Topics, KafkaSettings.AlertTopic.Flag);
        AlertSubscription Stories(string kind) =>
            topics.Alerts with { Topics = [topics.Stories.Name], Group = $"{topics.Alerts.Group}-{kind}" };
        await NotifyCommand.RunTogetherAsync(
            ended =>
            [
                check.WatchAsync(ended), lease.RunAsync(ended), triage.ServeTermsAsync(lease, admin, ended),
                .. receivers.Start(Stories, clients, log, ended),
            ],
            stop);
    }

    /// <summary>What is remembered, as a page needs it. The default while the topics are still being read.</summary>
    public async Task<T?> ReadAsync<T>(Func<FleetView, T> read)
    {
        try
        {
            return _current is { } now ? await now.Run.ReadAsync(read, now.Ended) : default;
        }
        catch (OperationCanceledException)
        {
            return default;
        }
    }

    private static TriageTopics TopicsOf(SettingValues settings)
    {
        var interval = settings.Get(KafkaSettings.CheckpointInterval, DefaultInterval);
        var topics = new TriageTopics(
            NotifyCommand.SourceFor(settings, "triage", isOnly: true), settings.ToStoryTopic(),
            settings.ToVerdictTopic(), interval < LongestInterval ? interval : LongestInterval);
        string[] all = [.. topics.Alerts.Topics, topics.Stories.Name, topics.Verdicts.Name];
        return all.Distinct().Count() == all.Length
            ? topics
            : throw new UsageException("Alerts, stories and verdicts each need a topic of their own.");
    }

    private async Task ServeTermsAsync(GroupLease lease, IAdminClient admin, CancellationToken stop)
    {
        while (!stop.IsCancellationRequested)
        {
            Term? term = null;
            try
            {
                term = await lease.Terms.ReadAsync(stop);
                using var ended = CancellationTokenSource.CreateLinkedTokenSource(stop, term.Ended);
                await ServeAsync(lease, term, admin, ended.Token);
            }
            catch (Exception) when (stop.IsCancellationRequested || term?.Ended.IsCancellationRequested == true)
            {
                // Whatever it had not written is not committed, so the next term decides on it again.
            }
            finally
            {
                _current = null;
            }
        }
    }

    private async Task ServeAsync(GroupLease lease, Term term, IAdminClient admin, CancellationToken ended)
    {
        await Task.WhenAll(
            topics.Stories.EnsureAsync(admin, log, ended), topics.Verdicts.EnsureAsync(admin, log, ended));
        var starts = term.IsActive ? await lease.StartAsync(term, ended) : null;
        using var publisher = new Publisher(clients);
        var outputs = starts is null ? null : new TopicOutputs(topics, lease, term, starts, publisher);
        using var run = new TriageRun(options, _counters);
        await run.RunAsync(new TopicInputs(topics, starts, clients, log).Read, WriteAsync, ended);

        async Task WriteAsync(TriageOutput output, List<TopicPartitionOffset>? positions)
        {
            await (outputs?.WriteAsync(output, positions, ended) ?? Task.CompletedTask);
            if (positions is not null && _current is null && !ended.IsCancellationRequested)
            {
                _current = new(term, run, ended);
                log.Information(
                    "{Role:l} in group {Group:l}, with alerts from {Alerts:l} and stories in {Stories:l}",
                    term.IsActive ? "Deciding" : "Standing by", topics.Alerts.Group,
                    string.Join(", ", topics.Alerts.Topics), topics.Stories.Name);
            }
        }
    }

    private sealed record CaughtUp(Term Term, TriageRun Run, CancellationToken Ended);
}
