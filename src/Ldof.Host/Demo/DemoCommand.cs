using Ldof.Core;
using Ldof.Core.Batches;
using Ldof.Host.Output;
using Ldof.Host.Parsing;
using Ldof.Host.Settings;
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
        "scenario", "Real sensor readings, or a generated access log with an incident [default: shuttle]");

    private readonly IDemoScenario _scenario;
    private readonly Invocation _call;
    private readonly ILogger _log;
    private readonly KafkaClients _clients;
    private readonly WorkerOptions _options;
    private readonly ResultWriter _results;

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
        foreach (var topic in new[] { scenario.Topic, AlertTopic, _options.DeadLetterTopic, _options.StateTopic })
        {
            broker.CreateTopic(topic, partitions: 1);
        }
    }

    private enum ScenarioName { Shuttle, Web }

    public static CommandSpec Spec { get; } = new(
        "demo", "See it work: a sample through an embedded Kafka broker and the worker", RunAsync)
    {
        Settings =
        [
            Scenario, Live, .. OutputSettings.ForServers, OutputSettings.Output, .. DetectionSettings.ForStreams,
            CommonSettings.LogLevel,
        ],
        Examples =
            ["ldof demo", "ldof demo --live", "ldof demo --scenario web", "ldof demo --method blend --output json"],
    };

    private string Through => $"through Kafka at {_clients.Properties.BootstrapServers}";

    private static async Task RunAsync(Invocation call, CancellationToken stop)
    {
        var isLive = call.Settings.Get(Live, false);
        IDemoScenario scenario =
            call.Settings.Get(Scenario, default) == ScenarioName.Web ? new WebScenario() : new ShuttleScenario();
        var detectors = scenario.Detectors(call.Settings);

        // Not disposed of: the worker's clients close in the background, and would log the broker's end as a fault.
        var demo = new DemoCommand(call, scenario, detectors.Count, new EmbeddedBroker());
        using var finished = CancellationTokenSource.CreateLinkedTokenSource(stop);
        var worker = await RunningWorker.StartAsync(
            call.Settings, demo._options, detectors, demo._clients, demo._log,
            isLive ? call.Settings.ToHttpOptions() : null, finished.Token);
        var show = isLive ? demo.ShowLiveAsync(worker, finished.Token) : demo.FeedOnceAsync(worker, finished.Token);
        await Task.WhenAny(show, worker.Completion);
        await finished.CancelAsync();
        await worker.Completion;
        if (!isLive)
        {
            await show;
            await demo.ShowResultsAsync(worker.Counters, stop);
        }
        else if (!stop.IsCancellationRequested)
        {
            await show;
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
                await feeder.FeedAsync(part, onProgress: null, stop);
            }

            while (worker.Counters.Any(counters => counters.Valid + counters.Rejected < feeder.Sent))
            {
                await Task.Delay(20, stop);
            }
        }
    }

    private async Task ShowResultsAsync(IReadOnlyList<Counters> counters, CancellationToken stop)
    {
        var alerts = new List<Alert>();
        var follower = new AlertFollower(_clients, AlertTopic, _log) { Follows = false };
        await follower.ReadAsync(alerts.Add, () => { }, stop);
        var (shown, title) =
            _results is TableWriter ? _scenario.ForTable(alerts) : (alerts, $"The {alerts.Count} alerts");
        Say($"\n{title} on topic {AlertTopic}:\n\n");
        shown.ForEach(_results.Write);
        _results.End();
        Say(_scenario.Summary(counters, alerts));
    }

    private async Task ShowLiveAsync(RunningWorker worker, CancellationToken stop)
    {
        Say($"Sending {_scenario.Description} {Through}, {_scenario.LiveRate:N0} a second, until Ctrl+C.\n");
        Say(worker.Page is { } page ? $"Open {page} and click an alert.\n\n" : "\n");
        var following =
            new AlertFollower(_clients, AlertTopic, _log).ReadAsync(_results.Write, _results.Flush, stop);
        await await Task.WhenAny(following, FeedForEverAsync(worker, stop));
    }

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
