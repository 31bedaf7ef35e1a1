using System.Collections.Concurrent;
using System.Diagnostics;
using Ldof.Testing.Kafka.Clusters;
using Ldof.Testing.Kafka.Trials;

namespace Ldof.Chaos.Runs;

internal sealed record Outcome(bool IsSound, string Findings, string Logs = "");

/// <summary>The long run: every mode under seeded faults, on the embedded cluster and on Apache Kafka.</summary>
/// <param name="kinds">Empty for all.</param>
/// <param name="modes">Empty for all.</param>
internal sealed class FaultRun(int seed, Fault[] kinds, int[] modes)
{
    /// <summary>One of each kind. The embedded cluster keeps too little of a topic for long trials.</summary>
    private const int FaultsPerTrial = 16;

    private readonly ConcurrentQueue<TrialResult> _results = [];
    private readonly long _startedAt = Stopwatch.GetTimestamp();
    private int _passed;
    private int _failed;

    public bool Passed => _failed == 0;

    /// <summary>Prints how a piece of work went. Whatever it throws fails only that, and the run goes on.</summary>
    public async Task CheckAsync(string name, Func<Task<Outcome>> work)
    {
        Outcome outcome;
        try
        {
            outcome = await work();
        }
        catch (Exception stuck)
        {
            outcome = new(IsSound: false, $"did not finish. {stuck.Message.Split('\n')[0]}", stuck.ToString());
        }

        Interlocked.Increment(ref outcome.IsSound ? ref _passed : ref _failed);
        var line = $"{Stopwatch.GetElapsedTime(_startedAt):h\\:mm\\:ss} {name}: {outcome.Findings}";
        if (!outcome.IsSound)
        {
            var path = Path.Combine(Path.GetTempPath(), $"ldof-{Guid.NewGuid():N}.log");
            await File.WriteAllTextAsync(path, outcome.Logs);
            line += $"\n  FAILED. The logs are in {path}";
        }

        Console.WriteLine(line);
    }

    /// <summary>Over its rounds, a mode runs alone and among named detectors, and under both group protocols.</summary>
    public IEnumerable<Func<Task>> OnEmbedded(int faultsPerMode) =>
        from round in Rounds(faultsPerMode)
        from mode in Wanted(Enumerable.Range(0, Trial.Modes.Length))
        select OnOwnCluster(cluster =>
        {
            var (turn, trialSeed) = (mode + round.Index, SeedOf(mode, round.Index));
            (cluster as EmbeddedCluster)?.GroupProtocol = turn % 3 == 2 ? "consumer" : "classic";
            var trial = new Trial(cluster, Trial.Modes[mode], trialSeed) { AmongOthers = turn % 2 == 1 };
            return RunAsync(trial, Shuffled(trial, round.Faults, trialSeed));
        });

    /// <summary>Checks that no story is lost, opened twice or left open.</summary>
    public IEnumerable<Func<Task>> OnTriage(int faults) =>
        from round in Rounds(faults)
        select OnOwnCluster(cluster => CheckAsync($"triage, seed {seed + round.Index}", async () =>
        {
            using var trial = new TriageTrial(cluster, seed + round.Index);
            var result = await trial.RunAsync(round.Faults);
            return new(result.IsSound, $"{result}", trial.Logs());
        }));

    /// <summary>A group can be upgraded only once. A kill then has the upgraded state restored.</summary>
    public IEnumerable<Func<Task>> Upgrading(string olderRelease, int[] itsModes) =>
        from round in Enumerable.Range(0, 2)
        from mode in Wanted(itsModes)
        select OnOwnCluster(cluster => RunAsync(
            new Trial(cluster, Trial.Modes[mode], SeedOf(mode, round)) { OlderRelease = olderRelease },
            [Fault.Upgrade, Fault.Kill]));

    public async Task OnApacheAsync(ApacheCluster cluster, int faultsPerMode)
    {
        foreach (var mode in new[] { 0, 2 })
        {
            var trial = new Trial(cluster, Trial.Modes[mode], SeedOf(mode, round: 0));
            await RunAsync(trial, Shuffled(trial, faultsPerMode, SeedOf(mode, round: 0)));

            // Without it, the trial proves less than it should.
            await CheckAsync("compaction", () =>
            {
                var state = cluster.ReadAll(trial.Topics.State);
                var written = state.GroupBy(record => record.Partition)
                    .Sum(partition => partition.Max(record => record.Offset.Value) + 1);
                return Task.FromResult(
                    new Outcome(state.Count < written, $"{state.Count:N0} of {written:N0} state records are left"));
            });
        }
    }

    public void PrintSummary()
    {
        Console.WriteLine($"\n{_passed} checks passed, and {_failed} failed.");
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
        foreach (var kind in resumptions.ToLookup(each => each.Fault, each => each.Time.TotalSeconds)
            .OrderBy(kind => kind.Key))
        {
            var times = kind.Order().ToList();
            Console.WriteLine($"| {kind.Key} | {times.Count} | {times[times.Count / 2]:0.0} s | {times[^1]:0.0} s |");
        }
    }

    private static IEnumerable<(int Index, int Faults)> Rounds(int faults) =>
        Enumerable.Range(0, faults).Chunk(FaultsPerTrial).Select((round, index) => (index, round.Length));

    private static Func<Task> OnOwnCluster(Func<Cluster, Task> trial) => async () =>
    {
        using var cluster = OutsideCluster.OrEmbedded(brokers: 3, proxied: true);
        await trial(cluster);
    };

    private int SeedOf(int mode, int round) => (seed * 10_000) + (round * 100) + mode;

    private IEnumerable<int> Wanted(IEnumerable<int> all) => modes is [] ? all : all.Intersect(modes);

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

    private Task RunAsync(Trial trial, List<Fault> schedule) => CheckAsync($"{trial}", async () =>
    {
        var result = await trial.RunAsync(schedule);
        _results.Enqueue(result);
        var findings = result.Flaws switch
        {
            null => $"{result.Verdict}",
            [] => "nothing rebuilt, and no incident left open",
            var flaws => $"{flaws.Count} flaws, such as: {flaws[0]}",
        };
        return new(
            result.IsSound, $"{findings}, {result.Crashes} failed", $"{string.Join(' ', schedule)}\n{result.Logs}");
    });
}
