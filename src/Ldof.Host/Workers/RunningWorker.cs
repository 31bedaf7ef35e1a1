using Ldof.Actors;
using Ldof.Actors.Watching;
using Ldof.Core;
using Ldof.Core.Streaming;
using Ldof.Formats.Events;
using Ldof.Host.Parsing;
using Ldof.Host.Settings;
using Ldof.Kafka;
using Ldof.Kafka.Clients;
using Ldof.Web;
using Serilog;

namespace Ldof.Host.Workers;

/// <summary>A Kafka worker with all that watches it, as both <c>run</c> and <c>demo</c> start it.</summary>
internal sealed class RunningWorker
{
    private volatile Func<WorkerStatus> _status = () => new(Stuck: null, Ready: false, Waiting: null, []);

    private RunningWorker()
    {
    }

    public Counters Counters { get; } = new();

    public WorkerStatus Status => _status();

    /// <summary>Null without a server.</summary>
    public Uri? Page { get; private set; }

    /// <summary>Ends once the worker has drained and left its group.</summary>
    public Task Completion { get; private set; } = Task.CompletedTask;

    /// <param name="serves">False to serve nothing, whatever --http says.</param>
    public static async Task<RunningWorker> StartAsync(
        SettingValues settings, WorkerOptions options, KafkaClients clients, ILogger log, bool serves,
        CancellationToken stop)
    {
        var running = new RunningWorker();
        var stream = settings.ToStreamOptions(options.Events.Features.Count);
        var decoders = new TopicDecoders(options.Events, settings.ToRegistryOptions());
        var heading = OutputSettings.Heading(string.Join(", ", options.Topics), stream, isStream: true);
        var monitor = await running.StartMonitorAsync(serves ? settings : null, heading, log);
        var streamLog = new StreamLog(running.Counters, stream, log, TimeProvider.System);
        var setup = new DetectorSetup(stream, decoders.Create, log, Environment.ProcessorCount)
        {
            Counters = running.Counters,
            Watchers = [monitor.Watcher, streamLog],
        };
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
                LogStart(options, stream, heading, clients, log);
                if (monitor.Address is { } address)
                {
                    log.Information("The page, probes and metrics are at {Address:l}", address.ToString());
                }

                using var watching = streamLog.Start();
                await worker.RunAsync(stop);
                streamLog.SumUp();
            }
        }
    }

    private static void LogStart(
        WorkerOptions options, StreamOptions stream, PageHeading heading, KafkaClients clients, ILogger log)
    {
        log.Information(
            "Watching {Topics:l} at {Brokers:l} as group {Group:l}, with alerts to {AlertTopic:l}: {Settings:l}",
            heading.Title, clients.Properties.BootstrapServers, options.Group, options.AlertTopic,
            string.Join(", ", heading.Settings.Select(setting => $"{setting.Key} {setting.Value}")));
        if (MemoryBudget.Warning(stream, options.Events, GC.GetGCMemoryInfo().TotalAvailableMemoryBytes) is { } warning)
        {
            log.Warning("{Warning:l}", warning);
        }
    }

    private async Task<WorkerMonitor> StartMonitorAsync(SettingValues? settings, PageHeading heading, ILogger log)
    {
        var http = settings is null
            ? null
            : HttpOptions.Parse(
                settings.Get(OutputSettings.Http, OutputSettings.DefaultHttp), settings.Get(OutputSettings.HttpToken));
        try
        {
            return await WorkerMonitor.StartAsync(http, heading, Counters, () => Status, log);
        }
        catch (LdofException taken)
            when (taken is not UsageException && http is not null && !settings!.Has(OutputSettings.Http))
        {
            // A second worker on one machine should not fail over a port that nobody asked for.
            log.Warning(
                "{Address:l} is taken, so this worker serves on another port. --http chooses it",
                OutputSettings.DefaultHttp);
            return await WorkerMonitor.StartAsync(http with { Port = 0 }, heading, Counters, () => Status, log);
        }
    }
}
