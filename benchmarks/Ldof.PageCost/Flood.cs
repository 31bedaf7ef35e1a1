using System.Diagnostics;
using Ldof.Core;
using Ldof.Core.Scoring;
using Ldof.Core.Streaming;
using Ldof.Core.Streaming.Deciding;
using Ldof.Pipeline.Watching;
using Ldof.Web;
using Serilog.Core;

namespace Ldof.PageCost;

/// <summary>Drives a monitor in real time, as a pipeline would at a million events and 5,000 alerts a second.</summary>
internal sealed class Flood
{
    private const int Window = 1000;
    private const int BatchesPerSecond = 5000;
    private const int BatchSize = 200;
    private const int BatchesPerPause = 100;
    private const int SettlingSeconds = 2;

    private readonly PointSet _points;
    private readonly Explanation _explanation;
    private readonly AlertFeature[] _features;
    private readonly double[] _scores;

    public Flood(int features)
    {
        var random = new Random(1);
        double[] rows = [.. Enumerable.Range(0, Window * features).Select(_ => random.NextDouble())];
        _points = new PointSet(rows, features, new ScoringOptions());
        _explanation = _points.Explain(Window - 1);
        _features =
        [
            .. rows[^features..].Select(
                (value, j) => new AlertFeature($"f{j}", value, _explanation.Expected[j], _explanation.Shares[j])),
        ];
        _scores = [.. Enumerable.Range(0, BatchSize).Select(_ => 0.3 + random.NextDouble())];
    }

    /// <summary>The whole process's share of one core, so collections and the page's client are counted too.</summary>
    public async Task<double> CoresUsedAsync(HttpOptions? http, int seconds)
    {
        var status = new WorkerStatus(null, true, null, []);
        await using var monitor = await WorkerMonitor.StartAsync(
            http, [(new PageHeading("events", [], 1.5), new Counters())], () => status, Logger.None);
        using var client = new HttpClient(new SocketsHttpHandler { UseProxy = false });
        client.BaseAddress = monitor.Address;
        var start = Stopwatch.GetTimestamp();
        var usedBefore = TimeSpan.Zero;
        for (var batch = 1; batch <= (SettlingSeconds + seconds) * BatchesPerSecond; batch++)
        {
            Report(monitor.Watchers[0], new RecordSource("events", 0, (long)batch * BatchSize));
            if (batch % BatchesPerSecond == 0 && http is not null)
            {
                await client.GetByteArrayAsync("/page/view");
                (await client.GetAsync($"/page/alert?number={batch}")).Dispose();
            }

            if (batch % BatchesPerPause == 0)
            {
                var ahead = TimeSpan.FromSeconds((double)batch / BatchesPerSecond) - Stopwatch.GetElapsedTime(start);
                Thread.Sleep(ahead > TimeSpan.Zero ? ahead : TimeSpan.Zero);
            }

            if (batch == SettlingSeconds * BatchesPerSecond)
            {
                usedBefore = Environment.CpuUsage.TotalTime;
            }
        }

        return (Environment.CpuUsage.TotalTime - usedBefore).TotalSeconds / seconds;
    }

    // Each alert is new memory, as in a worker, so that holding on to it has its real price.
    private void Report(IDetectionWatcher watcher, RecordSource source)
    {
        var alert = new Alert
        {
            Source = source,
            Key = $"key-{source.Position % 997}",
            Score = 2,
            Rank = 1,
            K = _explanation.Neighbours.Length,
            WindowSize = Window,
            Features = _features.ToArray(),
            Event = new byte[20 * _features.Length],
        };
        watcher.OnScores(source, _scores, TimeSpan.FromMilliseconds(1));
        watcher.OnAlert(alert, new Evidence(_points, Window - 1, _explanation));
    }
}
