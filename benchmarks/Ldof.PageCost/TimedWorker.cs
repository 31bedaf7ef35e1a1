using System.Text.Json.Nodes;
using Ldof.Core.Batches;
using Ldof.Core.Options;
using Ldof.Formats.Files;
using Ldof.Pipeline;
using Ldof.Pipeline.Watching;
using Ldof.Web;
using Serilog.Core;

namespace Ldof.PageCost;

/// <summary>The real pipeline at full speed, round after round, under a monitor with or without a page.</summary>
internal sealed class TimedWorker(Workload workload, WorkerMonitor monitor, BusyClock clock) : IAsyncDisposable
{
    private static readonly TimeSpan PollInterval = TimeSpan.FromSeconds(2);

    private readonly HttpClient _browser =
        new(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = monitor.Address };

    private int _rounds;
    private int _polls;

    public static async Task<TimedWorker> StartAsync(Workload workload, bool hasPage)
    {
        var clock = new BusyClock();
        var monitor = await WorkerMonitor.StartAsync(
            hasPage ? new HttpOptions("127.0.0.1", 0, null) : null,
            [(new PageHeading("events", [], workload.Options.MinScore), new Counters())],
            () => new WorkerStatus(null, true, [], []), Logger.None, time: clock);
        return new TimedWorker(workload, monitor, clock);
    }

    /// <summary>The whole process's CPU time, so collections and the page's client are counted too.</summary>
    public async Task<TimeSpan> RunAsync(byte[] events)
    {
        // A new name gives new ids, or the page would take the round's alerts for repeats.
        var detector = DetectorDefinition.ForStream(workload.Options with { Name = $"round-{++_rounds}" });
        using var file = EventFile.Open(new MemoryStream(events), "events", [detector.Options], new FileDialect());
        var watched = new WatchedDetector(detector) { Watchers = monitor.Watchers };
        var setup = new PipelineSetup([watched], file.CreateDecoder, Logger.None, Environment.ProcessorCount);
        GC.Collect();

        var before = clock.Elapsed;
        clock.Resume();
        await FileReplay.RunAsync(file, setup, _ => clock.Advance(), CancellationToken.None);
        for (; monitor.Address is not null && _polls < clock.Elapsed / PollInterval; _polls++)
        {
            await PollAsync();
        }

        clock.Advance();
        return clock.Elapsed - before;
    }

    public async ValueTask DisposeAsync()
    {
        _browser.Dispose();
        await monitor.DisposeAsync();
    }

    /// <summary>Asks for the list and its first story, as an open page does.</summary>
    private async Task PollAsync()
    {
        var view = JsonNode.Parse(await _browser.GetByteArrayAsync("/page/view"))!;
        if (view["incidents"]!.AsArray().FirstOrDefault() is { } first)
        {
            await _browser.GetByteArrayAsync($"/page/incident?detector=0&number={first["number"]}");
        }
    }
}
