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
using Ldof.Triage.Verdicts;
using Ldof.Web;
using Ldof.Web.Fleet;
using Ldof.Web.Http;
using Serilog;

namespace Ldof.Host.Triaging;

/// <summary>Triage as a service. Each term, active or standing by, starts afresh from the topics.</summary>
internal sealed class KafkaTriage(TriageOptions options, TriageTopics topics, KafkaClients clients, ILogger log)
    : IFleet
{
    private static readonly TimeSpan DefaultInterval = TimeSpan.FromSeconds(10);
    private static readonly TimeSpan LongestInterval = TimeSpan.FromSeconds(30);

    private readonly TriageCounters _counters = new();

    /// <summary>Null until this term has read the topics to their ends.</summary>
    private volatile CaughtUp? _current;

    public WorkerStatus Status => new(Stuck: null, Ready: _current is not null, clients.Outages.All, []);

    public bool IsActive => _current?.Term.IsActive == true;

    public static async Task RunAsync(Invocation call, CancellationToken stop)
    {
        var (settings, log) = (call.Settings, call.NewLog());
        var (topics, receivers, clients) = (TopicsOf(settings), new Receivers(settings), settings.ToKafkaClients(log));
        AlertSubscription Stories(string kind) =>
            topics.Alerts with { Topics = [topics.Stories.Name], Group = $"{topics.Alerts.Group}-{kind}" };
        await new KafkaTriage(settings.ToTriageOptions(), topics, clients, log).RunAsync(
            settings.ToHttpOptions(), (_, ended) => receivers.Start(Stories, clients, log, ended), stop);
    }

    /// <param name="readers">Starts what reads the stories, given the page's address. All end together.</param>
    public async Task RunAsync(
        HttpOptions? http, Func<Uri?, CancellationToken, IEnumerable<Task>> readers, CancellationToken stop)
    {
        using var meter = _counters.ToMeter(() => IsActive, clients.Outages);
        var page = new FleetPage(this, string.Join(", ", topics.Alerts.Topics), options, http?.Token is not null);
        await using var server = await WebServer.StartAsync(http, page.Site, meter, log);
        using var admin = clients.Admin();
        using var lease = new GroupLease(topics.Alerts, clients, log);
        var check = new ClusterCheck(clients, admin, topics.Alerts.Topics, KafkaSettings.AlertTopic.Flag);
        await NotifyCommand.RunTogetherAsync(
            ended =>
            [
                check.WatchAsync(ended), lease.RunAsync(ended), ServeTermsAsync(lease, admin, ended),
                .. readers(server.Address, ended),
            ],
            stop);
    }

    public async Task RecordAsync(Verdict verdict, CancellationToken cancel)
    {
        using var publisher = new Publisher(clients);
        await TopicOutputs.SendAsync(publisher, topics.Verdicts, verdict, cancel);
    }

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
