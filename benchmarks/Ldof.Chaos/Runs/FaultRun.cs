using Ldof.Testing.Kafka.Clusters;
using Ldof.Testing.Kafka.Trials;

namespace Ldof.Chaos.Runs;

/// <summary>The long run: every mode under seeded faults, on the embedded cluster and on Apache Kafka.</summary>
/// <param name="kinds">Empty for all.</param>
/// <param name="modes">Empty for all.</param>
/// <param name="atOnce">Trials that run side by side, each with a cluster of its own.</param>
internal sealed class FaultRun(int seed, Fault[] kinds, int[] modes, int atOnce)
{
    /// <summary>One of each kind. The embedded cluster keeps too little of a topic for long trials.</summary>
    private const int FaultsPerTrial = 16;

    private readonly List<TrialResult> _results = [];
    private int _unfinished;

    public bool Passed => _unfinished == 0 && _results.TrueForAll(result => result.IsSound);

    /// <summary>Over its rounds, a mode runs alone and among named detectors, and under both group protocols.</summary>
    public Task OnEmbeddedAsync(int faultsPerMode) => InRoundsAsync(
        Enumerable.Range(0, Trial.Modes.Length),
        (faultsPerMode + FaultsPerTrial - 1) / FaultsPerTrial,
        (cluster, mode, round) =>
        {
            (cluster as EmbeddedCluster)?.GroupProtocol = (mode + round) % 3 == 2 ? "consumer" : "classic";
            var trial = new Trial(cluster, Trial.Modes[mode], SeedOf(mode, round))
            {
                AmongOthers = (mode + round) % 2 == 1,
            };
            var faults = Math.Min(FaultsPerTrial, faultsPerMode - (round * FaultsPerTrial));
            return RunAsync(trial, Shuffled(trial, faults, SeedOf(mode, round)));
        });

    /// <summary>A group can be upgraded only once. A kill then has the upgraded state restored.</summary>
    public Task UpgradeAsync(string olderRelease, int[] itsModes) => InRoundsAsync(
        itsModes,
        rounds: 2,
        (cluster, mode, round) => RunAsync(
            new Trial(cluster, Trial.Modes[mode], SeedOf(mode, round)) { OlderRelease = olderRelease },
            [Fault.Upgrade, Fault.Kill]));

    public async Task OnApacheAsync(ApacheCluster cluster, int faultsPerMode)
    {
        foreach (var mode in new[] { 0, 2 })
        {
            var trial = new Trial(cluster, Trial.Modes[mode], SeedOf(mode, round: 0));
            await RunAsync(trial, Shuffled(trial, faultsPerMode, SeedOf(mode, round: 0)));
            var state = cluster.ReadAll(trial.Topics.State);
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
        var verdicts = _results.Where(result => result.Flaws is null).Select(result => result.Verdict).ToList();
        var resumptions = _results.SelectMany(result => result.Resumptions).ToList();
        if (resumptions.Count == 0)
        {
            return;
        }

        int[] totals =
        [
            resumptions.Count, verdicts.Sum(v => v.Events), verdicts.Sum(v => v.Alerts), verdicts.Sum(v => v.Lost),
            verdicts.Sum(v => v.Changed), verdicts.Sum(v => v.Repeated), verdicts.Sum(v => v.LostDeadLetters),
            _results.Sum(result => result.Crashes),
        ];
        Console.WriteLine($"""

            | Faults | Events | Alerts | Lost | Changed | Repeated | Dead letters lost | Workers that failed |
            | --- | --- | --- | --- | --- | --- | --- | --- |
            | {string.Join(" | ", totals.Select(total => $"{total:N0}"))} |

            | Fault | Times | Median time to resume | Longest |
            | --- | --- | --- | --- |
            """);
        foreach (var kind in resumptions.OrderBy(each =>
            each.Fault).GroupBy(each => each.Fault, each => each.Time.TotalSeconds))
        {
            var times = kind.Order().ToList();
            Console.WriteLine($"| {kind.Key} | {times.Count} | {times[times.Count / 2]:0.0} s | {times[^1]:0.0} s |");
        }

        Console.WriteLine($"\n{_results.Count} trials finished, and {_unfinished} did not.");
    }

    private int SeedOf(int mode, int round) => (seed * 10_000) + (round * 100) + mode;

    private Task InRoundsAsync(
        IEnumerable<int> allModes, int rounds, Func<Cluster, int, int, Task> run) => Parallel.ForEachAsync(
        from round in Enumerable.Range(0, rounds)
        from mode in allModes
        where modes is [] || modes.Contains(mode)
        select (mode, round),
        new ParallelOptions { MaxDegreeOfParallelism = atOnce },
        async (each, _) =>
        {
            using var cluster = OutsideCluster.OrEmbedded(brokers: 3, proxied: true);
            await run(cluster, each.mode, each.round);
        });

    /// <summary>Every kind comes once before any comes again.</summary>
    private List<Fault> Shuffled(Trial trial, int faults, int trialSeed)
    {
        var random = new Random(trialSeed);
        var each = kinds.Intersect(trial.Survivable).ToArray() is [_, ..] and var chosen ? chosen : trial.Survivable;
        var schedule = new List<Fault>();
        while (schedule.Count < faults)
        {
            random.Shuffle(each);
            schedule.AddRange(each);
        }

        return schedule[..faults];
    }

    private async Task RunAsync(Trial trial, List<Fault> schedule)
    {
        string outcome;
        string? logs;
        try
        {
            var result = await trial.RunAsync(schedule);
            lock (_results)
            {
                _results.Add(result);
            }

            var findings = result.Flaws switch
            {
                null => $"{result.Verdict}",
                [] => "nothing rebuilt, and no incident left open",
                var flaws => $"{flaws.Count} flaws, such as: {flaws[0]}",
            };
            outcome = $"{findings}, {result.Crashes} failed";
            logs = result.IsSound ? null : result.Logs;
        }
        catch (Exception stuck) when (stuck is TimeoutException or InvalidOperationException)
        {
            Interlocked.Increment(ref _unfinished);
            outcome = $"did not finish. {stuck.Message.Split('\n')[0]}";
            logs = stuck.ToString();
        }

        Console.WriteLine($"{trial}: {outcome}");
        if (logs is not null)
        {
            var path = Path.Combine(Path.GetTempPath(), $"ldof-{trial.Topics.Group}.log");
            await File.WriteAllTextAsync(path, $"{string.Join(' ', schedule)}\n{logs}");
            Console.WriteLine($"  the workers' logs are in {path}");
        }
    }
}
