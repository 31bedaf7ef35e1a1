using Ldof.Core;
using Ldof.Core.Streaming;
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
    private const string Topic = "shuttle";
    private const string AlertTopic = WorkerOptions.DefaultAlertTopic;
    private const int AlertsShown = 15;
    private const int LiveRate = 300;

    private static readonly Setting<bool> Live = Setting.Switch("live", "Keep running, with the web page");

    private readonly ShuttleSample _sample = new();
    private readonly Invocation _call;
    private readonly ILogger _log;
    private readonly KafkaClients _clients;
    private readonly WorkerOptions _options;
    private readonly ResultWriter _results;

    private DemoCommand(Invocation call, EmbeddedBroker broker)
    {
        (_call, _log) = (call, call.NewLog(CommonSettings.Level.Warning));
        _clients =
            new KafkaClients(new ClientProperties(broker.BootstrapServers, new Dictionary<string, string>()), _log);
        _options = new WorkerOptions { Routes = [new DetectorRoute([Topic])] };
        _results = call.NewResultWriter(OutputSettings.OutputFormat.Table) switch
        {
            TableWriter => new TableWriter(call.Terminal)
            {
                ShowsTime = false,
                Remark = ("class", alert => $"{_sample.ClassOf(alert)}{(_sample.IsRare(alert) ? " rare" : "")}"),
            },
            var other => other,
        };
        foreach (var topic in new[] { Topic, AlertTopic, _options.DeadLetterTopic, _options.StateTopic })
        {
            broker.CreateTopic(topic, partitions: 1);
        }
    }

    public static CommandSpec Spec { get; } = new(
        "demo", "See it work: a real sample through an embedded Kafka broker and the worker", RunAsync)
    {
        Settings =
        [
            Live, .. OutputSettings.ForServers, OutputSettings.Output, .. DetectionSettings.ForStreams,
            CommonSettings.LogLevel,
        ],
        Examples = ["ldof demo", "ldof demo --live", "ldof demo --method blend --output json"],
    };

    private static async Task RunAsync(Invocation call, CancellationToken stop)
    {
        var isLive = call.Settings.Get(Live, false);

        // Not disposed of: the worker's clients close in the background, and would log the broker's end as a fault.
        var demo = new DemoCommand(call, new EmbeddedBroker());
        using var finished = CancellationTokenSource.CreateLinkedTokenSource(stop);
        var detector = call.Settings.ToStreamDetector(call.Settings.ToOptions(demo._sample.Events.Features));
        var worker = await RunningWorker.StartAsync(
            call.Settings, demo._options, [detector], demo._clients, demo._log, isLive, finished.Token);
        var show = isLive ? demo.ShowLiveAsync(worker, finished.Token) : demo.FeedOnceAsync(worker, finished.Token);
        await Task.WhenAny(show, worker.Completion);
        await finished.CancelAsync();
        await worker.Completion;
        if (!isLive)
        {
            await show;
            await demo.ShowResultsAsync(worker.Counters[0], stop);
        }
        else if (!stop.IsCancellationRequested)
        {
            await show;
        }
    }

    private async Task FeedOnceAsync(RunningWorker worker, CancellationToken stop)
    {
        Say($"Sending {_sample.Rows:N0} Space Shuttle sensor readings through Kafka at "
            + $"{_clients.Properties.BootstrapServers}...\n");
        using var feeder = new Feeder(_clients, Topic, rate: 0, _log);
        using var file = _sample.Open();
        await feeder.FeedAsync(file, onProgress: null, stop);
        while (worker.Counters[0][Counted.Events] + worker.Counters[0].Rejected < feeder.Sent)
        {
            await Task.Delay(20, stop);
        }
    }

    private async Task ShowResultsAsync(Counters counters, CancellationToken stop)
    {
        var alerts = new List<Alert>();
        await new AlertFollower(_clients, AlertTopic, _log) { Follows = false }.ReadAsync(alerts.Add, () =>
            { }, stop);
        var shown = _results is TableWriter
            ? [.. alerts.OrderByDescending(alert => alert.Score).Take(AlertsShown)]
            : alerts;
        Say($"\n{(shown.Count < alerts.Count ? $"The {shown.Count} strongest of the" : "The")} {alerts.Count} alerts "
            + $"on topic {AlertTopic}:\n\n");
        shown.ForEach(_results.Write);
        _results.Flush();
        Say(DemoSummary.Of(_sample, counters, alerts));
    }

    private async Task ShowLiveAsync(RunningWorker worker, CancellationToken stop)
    {
        Say($"Sending {LiveRate} Space Shuttle sensor readings a second through Kafka at "
            + $"{_clients.Properties.BootstrapServers}, until Ctrl+C.\n");
        Say(worker.Page is { } page ? $"Open {page} and click an alert.\n\n" : "\n");
        var following =
            new AlertFollower(_clients, AlertTopic, _log).ReadAsync(_results.Write, _results.Flush, stop);
        await await Task.WhenAny(following, FeedForEverAsync(stop));
    }

    private async Task FeedForEverAsync(CancellationToken stop)
    {
        using var feeder = new Feeder(_clients, Topic, LiveRate, _log);
        while (true)
        {
            using var file = _sample.Open();
            await feeder.FeedAsync(file, onProgress: null, stop);
        }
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
