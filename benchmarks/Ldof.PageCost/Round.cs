using System.Text.Json.Nodes;
using Ldof.Core.Options;
using Ldof.Core.Streaming;
using Ldof.Formats.Files;
using Ldof.Pipeline;
using Ldof.Pipeline.Watching;
using Ldof.Web;
using Serilog.Core;

namespace Ldof.PageCost;

/// <summary>One pass of the real pipeline over a workload, at full speed, with or without a page.</summary>
internal static class Round
{
    /// <summary>The whole process's CPU time, so collections and the page's client are counted too.</summary>
    public static async Task<TimeSpan> CpuTimeAsync(Workload workload, byte[] events, bool hasPage)
    {
        var detector = DetectorDefinition.ForStream(workload.Options);
        var counters = new Counters();
        var status = new WorkerStatus(null, true, null, []);
        await using var monitor = await WorkerMonitor.StartAsync(
            hasPage ? new HttpOptions("127.0.0.1", 0, null) : null,
            [(PageHeading.Of("events", detector, isStream: true), counters)], () => status, Logger.None);
        using var file = EventFile.Open(new MemoryStream(events), "events", [detector.Options], new FileDialect());
        var watched = new WatchedDetector(detector) { Counters = counters, Watchers = monitor.Watchers };
        var setup = new PipelineSetup([watched], file.CreateDecoder, Logger.None, Environment.ProcessorCount);
        GC.Collect();

        var before = Environment.CpuUsage.TotalTime;
        var replay = FileReplay.RunAsync(file, setup, _ => { }, CancellationToken.None);
        if (monitor.Address is { } address)
        {
            await PollAsync(address, replay);
        }

        await replay;
        return Environment.CpuUsage.TotalTime - before;
    }

    /// <summary>Asks for the list and its first story once a second, as an open page does.</summary>
    private static async Task PollAsync(Uri address, Task until)
    {
        using var client = new HttpClient(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = address };
        while (await Task.WhenAny(until, Task.Delay(TimeSpan.FromSeconds(1))) != until)
        {
            var view = JsonNode.Parse(await client.GetByteArrayAsync("/page/view"))!;
            if (view["incidents"]!.AsArray().FirstOrDefault() is { } first)
            {
                (await client.GetAsync($"/page/incident?detector=0&number={first["number"]}")).Dispose();
            }
        }
    }
}
