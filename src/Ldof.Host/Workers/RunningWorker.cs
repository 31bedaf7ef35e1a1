using Ldof.Core.Batches;
using Ldof.Core.Options;
using Ldof.Formats.Events;
using Ldof.Host.Parsing;
using Ldof.Host.Settings;
using Ldof.Kafka;
using Ldof.Kafka.Clients;
using Ldof.Pipeline;
using Ldof.Pipeline.Watching;
using Ldof.Web;
using Serilog;

namespace Ldof.Host.Workers;

/// <summary>A Kafka worker with all that watches it, as both <c>run</c> and <c>demo</c> start it.</summary>
internal sealed class RunningWorker
{
    private volatile Func<WorkerStatus> _status = () => new(Stuck: null, Ready: false, Outages: [], []);

    private RunningWorker(int detectors) => Counters = [.. Enumerable.Range(0, detectors).Select(_ => new Counters())];

    /// <summary>For each detector.</summary>
    public IReadOnlyList<Counters> Counters { get; }

    public WorkerStatus Status => _status();

    /// <summary>Null without a server.</summary>
    public Uri? Page { get; private set; }

    /// <summary>Ends once the worker has drained and left its group.</summary>
    public Task Completion { get; private set; } = Task.CompletedTask;

    /// <param name="http">Null to serve nothing.</param>
    public static async Task<RunningWorker> StartAsync(
        SettingValues settings, WorkerOptions options, IReadOnlyList<DetectorDefinition> detectors,
        KafkaClients clients, ILogger log, HttpOptions? http, CancellationToken stop)
    {
        var running = new RunningWorker(detectors.Count);
        var decoders = new TopicDecoderFactory(
            [.. detectors.Select(each => each.Options)], settings.ToRegistryOptions());
        options = options with { Merged = MergedTopics.Of(options, detectors, decoders) };
        List<PageHeading> headings =
        [
            .. detectors.Zip(options.Routes, (detector, route) =>
                PageHeading.Of(string.Join(", ", route.Topics), detector, isStream: true)),
        ];
        var monitor = await WorkerMonitor.StartAsync(
            http, [.. headings.Zip(running.Counters)], () => running.Status, log);
        List<StreamLog> streamLogs =
            [.. detectors.Select((each, i) => new StreamLog(running.Counters[i], each, log, TimeProvider.System))];
        var watched = detectors.Select((each, i) => new WatchedDetector(each)
        {
            Counters = running.Counters[i],
            Watchers = [monitor.Watchers[i], streamLogs[i]],
        });
        var setup = new PipelineSetup([.. watched], decoders.Create, log, Environment.ProcessorCount);
        running.Page = monitor.Address;
        running.Completion = RunAsync();
        return running;

        async Task RunAsync()
        {
            using (decoders)
            await using (monitor)
            {
                await using var worker = new KafkaWorker(options, setup, clients);
                running._status = () => worker.Status;
                LogStart(options, headings, clients, log);
                using var watching = StreamLog.Start(streamLogs, TimeProvider.System);
                using var budget = MemoryBudget.Watch(setup, log);
                await worker.RunAsync(stop);
                streamLogs.ForEach(streamLog => streamLog.SumUp());
            }
        }
    }

    private static void LogStart(WorkerOptions options, List<PageHeading> headings, KafkaClients clients, ILogger log)
    {
        foreach (var (heading, route) in headings.Zip(options.Routes))
        {
            log.Information(
                StreamLog.PrefixFor(heading.Detector)
                + "Watching {Topics:l} at {Brokers:l} as group {Group:l}, with alerts to {AlertTopic:l}: {Settings:l}",
                heading.Title, clients.Properties.BootstrapServers, options.Group, route.AlertTopic,
                string.Join(", ", heading.Settings.Select(setting => $"{setting.Key} {setting.Value}")));
        }
    }
}
