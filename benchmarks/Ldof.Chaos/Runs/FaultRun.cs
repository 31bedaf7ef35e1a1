using Ldof.Chaos.Clusters;
using Ldof.Chaos.Trials;

namespace Ldof.Chaos.Runs;

/// <summary>The long run: every mode under seeded faults, on the embedded cluster and on Apache Kafka.</summary>
/// <param name="kinds">Empty for all.</param>
internal sealed class FaultRun(int seed, Fault[] kinds)
{
    private readonly List<TrialResult> _results = [];

    public bool Passed => _results.TrueForAll(result => result.Verdict.IsExact && result.Crashes == 0);

    /// <param name="modes">Empty for all.</param>
    public Task OnEmbeddedAsync(int faultsPerMode, int[] modes) => Parallel.ForEachAsync(
        Enumerable.Range(0, Trial.Modes.Length).Where(mode => modes is [] || modes.Contains(mode)),
        new ParallelOptions { MaxDegreeOfParallelism = 3 },
        async (mode, _) =>
        {
            using var cluster = OutsideCluster.OrEmbedded(brokers: 3, proxied: true);
            (cluster as EmbeddedCluster)?.GroupProtocol = mode % 3 == 2 ? "consumer" : "classic";
            await RunAsync(cluster, mode, faultsPerMode);
        });

    public async Task OnApacheAsync(ApacheCluster cluster, int faultsPerMode)
    {
        foreach (var mode in new[] { 0, 2 })
        {
            var state = cluster.ReadAll((await RunAsync(cluster, mode, faultsPerMode)).Topics.State);
            var written = state.GroupBy(record => record.Partition)
                .Sum(partition => partition.Max(record => record.Offset.Value) + 1);
            Console.WriteLine($"  compaction left {state.Count:N0} of {written:N0} state records");
            if (state.Count == written)
            {
                throw new InvalidOperationException(
                    "The broker has not compacted the state topic, so the run proves less than it should.");
            }
        }
    }

    public void PrintSummary()
    {
        var verdicts = _results.ConvertAll(result => result.Verdict);
        var resumptions = _results.SelectMany(result => result.Resumptions).ToList();
        if (resumptions.Count == 0)
        {
            return;
        }

        Console.WriteLine($"""

            | Faults | Events | Alerts | Lost | Changed | Repeated | Dead letters lost | Workers that failed |
            | --- | --- | --- | --- | --- | --- | --- | --- |
            | {resumptions.Count} | {verdicts.Sum(v => v.Events):N0} | {verdicts.Sum(v => v.Alerts):N0} | {verdicts.Sum(v => v.Lost)} | {verdicts.Sum(v => v.Changed)} | {verdicts.Sum(v => v.Repeated):N0} | {verdicts.Sum(v => v.LostDeadLetters)} | {_results.Sum(result => result.Crashes)} |

            | Fault | Times | Median time to resume | Longest |
            | --- | --- | --- | --- |
            """);
        foreach (var kind in resumptions.OrderBy(each =>
            each.Fault).GroupBy(each => each.Fault, each => each.Time.TotalSeconds))
        {
            var times = kind.Order().ToList();
            Console.WriteLine($"| {kind.Key} | {times.Count} | {times[times.Count / 2]:0.0} s | {times[^1]:0.0} s |");
        }
    }

    private async Task<Trial> RunAsync(Cluster cluster, int mode, int faults)
    {
        // Every kind comes once in each round, in a shuffled order.
        var random = new Random((seed * 10) + mode);
        var trial = new Trial(cluster, Trial.Modes[mode], random.Next(1_000_000)) { AmongOthers = mode % 2 == 1 };
        var schedule = new List<Fault>();
        while (schedule.Count < faults)
        {
            var round =
                kinds.Intersect(trial.Survivable).ToArray() is [_, ..] and var chosen ? chosen : trial.Survivable;
            random.Shuffle(round);
            schedule.AddRange(round);
        }

        var result = await trial.RunAsync(schedule[..faults]);
        lock (_results)
        {
            _results.Add(result);
            Console.WriteLine($"{cluster.GetType().Name}, {string.Join(' ', Trial.Modes[mode])}: {result.Verdict}, "
                + $"{result.Crashes} failed");
            var logs = Path.Combine(Path.GetTempPath(), $"ldof-{trial.Topics.Group}.log");
            File.WriteAllText(logs, result.Logs);
            Console.WriteLine($"  the workers' logs are in {logs}");
        }

        return trial;
    }
}
