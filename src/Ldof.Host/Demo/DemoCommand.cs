using System.Security.Cryptography;
using Ldof.Core;
using Ldof.Core.Batches;
using Ldof.Host.Output;
using Ldof.Host.Parsing;
using Ldof.Host.Settings;
using Ldof.Host.Triaging;
using Ldof.Host.Workers;
using Ldof.Kafka;
using Ldof.Kafka.Clients;
using Ldof.Kafka.Embedded;
using Ldof.Kafka.Tools;
using Serilog;

namespace Ldof.Host.Demo;

/// <summary>The real worker on the embedded broker, between a feeder and a consumer that know nothing of it.</summary>
internal sealed class DemoCommand
{
    private const string AlertTopic = WorkerOptions.DefaultAlertTopic;

    private static readonly Setting<bool> Live = Setting.Switch("live", "Keep running, with the web page");

    private static readonly Setting<ScenarioName> Scenario = Setting.Choice<ScenarioName>(
        "scenario", "Real sensor readings, a generated access log with an incident, or a generated fleet in which a "
            + "storm becomes one story [default: shuttle]");

    private static readonly TriageTopics TriageTopics = new(
        new([AlertTopic], "ldof-triage", FromLatest: false, Detector: null),
        new("ldof-stories", "cleanup.policy", "delete"), new("ldof-verdicts", "cleanup.policy", "compact"),
        Interval: TimeSpan.FromSeconds(1));

    private readonly IDemoScenario _scenario;
    private readonly Invocation _call;
    private readonly ILogger _log;
    private readonly KafkaClients _clients;
    private readonly WorkerOptions _options;
    private readonly ResultWriter _results;
    private long _sent;

    private DemoCommand(Invocation call, IDemoScenario scenario, int detectors, EmbeddedBroker broker)
    {
        _call = call;
        _scenario = scenario;
        _log = call.NewLog(CommonSettings.Level.Warning);
        _clients =
            new KafkaClients(new ClientProperties(broker.BootstrapServers, new Dictionary<string, string>()), _log);
        var route = new DetectorRoute([scenario.Topic]);
        _options = new WorkerOptions { Routes = [.. Enumerable.Repeat(route, detectors)] };
        _results = call.NewResultWriter(OutputSettings.OutputFormat.Table) switch
        {
            TableWriter => scenario.NewTable(call.Terminal),
            var other => other,
        };
        string[] topics =
        [
            scenario.Topic, AlertTopic, _options.DeadLetterTopic, _options.StateTopic, TriageTopics.Stories.Name,
            TriageTopics.Verdicts.Name,
        ];
        foreach (var topic in topics)
        {
            broker.CreateTopic(topic, partitions: 1);
        }
    }

    private enum ScenarioName { Shuttle, Web, Fleet }

    public static CommandSpec Spec { get; } = new(
        "demo", "See it work: a sample through an embedded Kafka broker and the worker", RunAsync)
    {
        Settings =
        [
            Scenario, Live, .. OutputSettings.ForServers, OutputSettings.Output, .. DetectionSettings.ForStreams,
            CommonSettings.LogLevel,
        ],
        Examples =
        [
            "ldof demo", "ldof demo --scenario fleet --live", "ldof demo --scenario web",
            "ldof demo --method blend --output json",
        ],
    };

    private string Through => $"through Kafka at {_clients.Properties.BootstrapServers}";

    private string ShownTopic => _scenario.Triage is null ? AlertTopic : TriageTopics.Stories.Name;

    private static async Task RunAsync(Invocation call, CancellationToken stop)
    {
        var isLive = call.Settings.Get(Live, false);
        IDemoScenario scenario = call.Settings.Get(Scenario, default) switch
        {
            ScenarioName.Web => new WebScenario(),
            ScenarioName.Fleet => new FleetScenario(),
            _ => new ShuttleScenario(),
        };
        var detectors = scenario.Detectors(call.Settings);

        // Not disposed of: the worker's clients close in the background, and would log the broker's end as a fault.
        var demo = new DemoCommand(call, scenario, detectors.Count, new EmbeddedBroker());
        using var finished = CancellationTokenSource.CreateLinkedTokenSource(stop);
        var worker = await RunningWorker.StartAsync(
            call.Settings, demo._options, detectors, demo._clients, demo._log,
            isLive && scenario.Triage is null ? call.Settings.ToHttpOptions() : null, finished.Token);
        var show = isLive ? demo.ShowLiveAsync(worker, finished.Token) : demo.FeedOnceAsync(worker, finished.Token);
        await Task.WhenAny(show, worker.Completion);
        await finished.CancelAsync();
        await worker.Completion;
        if (!isLive)
        {
            await show;
            await demo.TriageOnceAsync(stop);
            await demo.ShowResultsAsync(worker.Counters, stop);
        }
        else if (!stop.IsCancellationRequested)
        {
            await show;
        }
    }

    private static async Task CaughtUpAsync(KafkaTriage triage, CancellationToken stop)
    {
        while (!triage.IsActive && !stop.IsCancellationRequested)
        {
            await Task.Delay(20, CancellationToken.None);
        }
    }

    private async Task FeedOnceAsync(RunningWorker worker, CancellationToken stop)
    {
        Say($"Sending {_scenario.Description} {Through}...\n");
        using var feeder = new Feeder(_clients, _scenario.Topic, rate: 0, _log);
        await FeedRoundAsync(feeder, worker, stop);
    }

    private async Task FeedForEverAsync(RunningWorker worker, CancellationToken stop)
    {
        using var feeder = new Feeder(_clients, _scenario.Topic, _scenario.LiveRate, _log);
        while (true)
        {
            await FeedRoundAsync(feeder, worker, stop);
        }
    }

    /// <summary>Waits for the worker after each part, since the broker keeps only the last few megabytes.</summary>
    private async Task FeedRoundAsync(Feeder feeder, RunningWorker worker, CancellationToken stop)
    {
        foreach (var part in _scenario.NextRound())
        {
            using (part)
            {
                var before = feeder.Sent;
                await feeder.FeedAsync(part, onProgress: null, stop);
                _sent += feeder.Sent - before;
            }

            while (worker.Counters.Any(counters => counters.Valid + counters.Rejected < _sent))
            {
                await Task.Delay(20, stop);
            }
        }
    }

    private async Task TriageOnceAsync(CancellationToken stop)
    {
        if (_scenario.Triage is { } options)
        {
            var triage = new KafkaTriage(options, TriageTopics, _clients, _log);
            await triage.RunAsync(http: null, (_, ended) => [CaughtUpAsync(triage, ended)], stop);
        }
    }

    private async Task ShowResultsAsync(IReadOnlyList<Counters> counters, CancellationToken stop)
    {
        var alerts = new List<Alert>();
        var follower = new AlertFollower(_clients, ShownTopic, _log) { Follows = false };
        await follower.ReadAsync(alerts.Add, () => { }, stop);
        var (shown, title) =
            _results is TableWriter ? _scenario.ForTable(alerts) : (alerts, $"The {alerts.Count} alerts");
        Say($"\n{title} on topic {ShownTopic}:\n\n");
        shown.ForEach(_results.Write);
        _results.End();
        Say(_scenario.Summary(counters, alerts));
    }

    private async Task ShowLiveAsync(RunningWorker worker, CancellationToken stop)
    {
        if (_scenario.Triage is not { } options)
        {
            Say($"Sending {_scenario.Description} {Through}, {_scenario.LiveRate:N0} a second, until Ctrl+C.\n");
            Say(worker.Page is { } page ? $"Open {page} and click an alert.\n\n" : "\n");
            await await Task.WhenAny(FollowAsync(stop), FeedForEverAsync(worker, stop));
            return;
        }

        // Verdicts need a token. One that the user has set is a secret, and stays out of the link.
        var http = _call.Settings.ToHttpOptions();
        var made = http is { Token: null } ? RandomNumberGenerator.GetHexString(16, lowercase: true) : null;

        // The first round goes at full speed, so that the page opens on its storm.
        await FeedOnceAsync(worker, stop);
        await new KafkaTriage(options, TriageTopics, _clients, _log).RunAsync(
            made is null ? http : http! with { Token = made },
            (page, ended) =>
            {
                Say(page is null ? "" : $"Open {page}{(made is null ? "" : $"#token={made}")} for the fleet's page. ");
                Say("It goes on until Ctrl+C.\n\n");
                return [FollowAsync(ended), FeedForEverAsync(worker, ended)];
            },
            stop);
    }

    private Task FollowAsync(CancellationToken stop) =>
        new AlertFollower(_clients, ShownTopic, _log).ReadAsync(_results.Write, _results.Flush, stop);

    /// <summary>Beside a table the words are part of the result. Beside JSON or CSV they would spoil it.</summary>
    private void Say(string text)
    {
        if (_results is TableWriter)
        {
            _call.Terminal.Print(text);
        }
        else
        {
            _call.Terminal.Error.Write(text);
        }
    }
}
