using System.Diagnostics;
using System.Text;
using Confluent.Kafka;
using Ldof.Kafka.Clients;
using Ldof.Testing.Kafka.Clusters;
using Ldof.Testing.Kafka.Processes;

namespace Ldof.Testing.Kafka.Trials;

/// <param name="Resumptions">
/// For each fault, the time from its end until all that had been sent by then was committed.
/// </param>
internal sealed record TrialResult(
    Verdict Verdict, int Crashes, IReadOnlyList<(Fault Fault, TimeSpan Time)> Resumptions, string Logs)
{
    /// <summary>Set where the alerts cannot be compared with a replay: what went wrong by other measures.</summary>
    public IReadOnlyList<string>? Flaws { get; init; }

    public bool IsSound => (Flaws is null ? Verdict.IsExact : Flaws is []) && Crashes == 0;
}

/// <summary>Real worker processes under a steady load and a schedule of faults.</summary>
internal sealed class Trial(Cluster cluster, string[] mode, int seed)
{
    private const int EventsPerSecond = 300;

    private long _sent;

    /// <summary>Between them, every kind of state that a worker keeps.</summary>
    public static string[][] Modes { get; } =
    [
        ["--window", "200"],
        ["--window", "10m", "--cooldown", "2m", "--top", "10"],
        ["--window", "120", "--slide", "25", "--shingle", "2"],
        ["--preset", "metrics", "--window", "300", "--cooldown", "20", "--missing", "previous"],
        ["--window", "8m", "--slide", "2m", "--method", "lof", "--cooldown", "5"],
        ["--window", "60", "--max-keys", "4", "--scale", "standard"],
        ["--window", "200", "--where", "b < 1", "--unnest", "parts", "--compute", "r=rate(a) * parts",
            "--compute", "new=rarity(c)"],
        ["--window", "60", "--every", "20s", "--grace", "5s", "--compute", "n=count()", "--compute", "high=p95(a)",
            "--compute", "kinds=distinct(b)", "--min-score", "3", "--where", "key not like 'once%' or key like '%00'"],
        ["--window", "200", "--every", "15s", "--peers", "all", "--compute", "n=count()", "--cooldown", "3"],
        ["--merge-partitions", "--grace", "5s", "--every", "30s", "--compute", "n=count()", "--window", "50"],
        ["--preset", "monitor", "--window", "100", "--silence", "2m", "--direction", "b=up"],
        ["--incidents", "--min-score", "20", "--window", "100", "--max-keys", "5", "--silence", "90s"],
        ["--incidents", "--min-score", "1", "--window", "100", "--for", "2", "--silence", "40s", "--retire", "90s",
            "--quiet-before", "2026-03-09T10:10:00Z"],
        ["--preset", "monitor", "--window", "100", "--limit", "b=1.3", "--retire", "40s"],
        ["--preset", "monitor", "--window", "100", "--compute", "level=wave + b", "--peers", "all", "--for", "10s",
            "--quiet-before", "2026-03-09T10:20:00Z"],
    ];

    /// <summary>Those of the first release, but for slides by time, which it got wrong after a gap.</summary>
    public static int[] FirstReleaseModes => [0, 1, 2, 3, 5];

    /// <summary>Of those of the second, two that keep their alerts, and the two with incidents.</summary>
    public static int[] SecondReleaseModes => [3, 6, 10, 11];

    public static int MergedMode => Array.FindIndex(Modes, each => each.Contains("--merge-partitions"));

    public Topics Topics { get; } = Topics.Unique(partitions: 4);

    /// <summary>Runs the mode as a named detector, beside others that change before every fault.</summary>
    public bool AmongOthers { get; init; }

    /// <summary>The <c>ldof.dll</c> that runs until <see cref="Fault.Upgrade"/>.</summary>
    public string? OlderRelease { get; init; }

    /// <summary>
    /// Those that this mode must survive. A merge is exact only while the sender is on time and in order.
    /// </summary>
    public Fault[] Survivable => Array.FindAll(Faults.For(cluster), fault => !IsMerged || fault switch
    {
        Fault.BrokerDown or Fault.ProduceErrors => false,

        // Under the newer protocol a newcomer is not dealt partition 0, so there is no handover to break.
        Fault.FreezeInHandover or Fault.PartitionInHandover =>
            cluster is EmbeddedCluster { GroupProtocol: "classic" },
        _ => true,
    });

    private bool IsMerged => mode == Modes[MergedMode];

    /// <summary>The monitor and the messages of incidents have been corrected since the older release.</summary>
    private bool IsCorrected => OlderRelease is not null && (mode.Contains("monitor") || mode.Contains("--incidents"));

    public async Task<TrialResult> RunAsync(IReadOnlyList<Fault> schedule)
    {
        await Topics.CreateAsync(cluster);
        using var others = AmongOthers ? new ChangingDetectors() : null;
        string[] detection = [.. EventMaker.Flags, .. mode, .. others?.Flags ?? []];

        // With no rebuilding, a state that is lost shows as wrong alerts. But under the newer protocol the embedded
        // cluster forgets what a member holds when a connection closes, and so can deal one partition to two workers.
        string[] rebuilding = cluster is EmbeddedCluster { GroupProtocol: "consumer" } ? [] : ["--rebuild-limit", "0"];
        using var fleet = new Fleet(
            ["run", .. cluster.Flags, .. Topics.Flags, .. detection, "--http", "off", "--checkpoint-interval", "250ms",
                .. rebuilding, "-X", "socket.timeout.ms=6000"])
        {
            OlderRelease = OlderRelease,
        };
        using var group = new GroupWatch(cluster, Topics.Group, Topics.Input, Topics.Partitions);
        using var finished = new CancellationTokenSource();
        var feeding = Task.Run(() => FeedAsync(finished.Token));
        var faults = new Faults(cluster, fleet, new Random(seed), EventsPassAsync);
        var resumptions = new List<(Fault, TimeSpan)>();
        try
        {
            await fleet.ScaleAsync(1);
            foreach (var fault in schedule)
            {
                others?.Change();
                await faults.DoAsync(fault);
                var overAt = Stopwatch.GetTimestamp();
                await group.CaughtUpAsync(() => $"after {fault}:\n{fleet.Logs}");
                resumptions.Add((fault, Stopwatch.GetElapsedTime(overAt)));
            }
        }
        finally
        {
            await finished.CancelAsync();
        }

        await feeding;
        foreach (var partition in Enumerable.Range(0, IsCorrected ? Topics.Partitions : 0))
        {
            await cluster.SendAsync(Topics.Input, partition, EventMaker.Aftermath);
        }

        await group.CaughtUpAsync(() => fleet.Logs);
        await fleet.ScaleAsync(0);
        var verdict = await Verdict.OfAsync(
            cluster, Topics, detection, AmongOthers ? ChangingDetectors.Kept : null, OlderRelease is not null);
        return new TrialResult(verdict, fleet.Crashes, resumptions, fleet.Logs)
        {
            Flaws = IsCorrected ? [.. FlawsOfUpgrade(fleet.Logs)] : null,
        };
    }

    public override string ToString() =>
        $"{(cluster as EmbeddedCluster)?.GroupProtocol ?? cluster.GetType().Name}, seed {seed}, "
        + $"{(AmongOthers ? "named, " : "")}{string.Join(' ', mode)}"
        + (OlderRelease is null ? "" : $", upgraded from {Directory.GetParent(OlderRelease)!.Name}");

    /// <summary>Every key has stopped by now, which ends its incident and leaves only its silence.</summary>
    private IEnumerable<string> FlawsOfUpgrade(string logs)
    {
        var ledger = new IncidentLedger(cluster, Topics.Alerts);
        return logs.Split('\n')
            .Where(line => line.Contains("rebuilding the windows") || line.Contains("no longer apply")
                || line.Contains("corrupt"))
            .Concat(ledger.Open.Keys.Where(id => !id.Contains("#silence")).Select(id => $"{id} is left open"))
            .Concat(ledger.Strays.Select(id => $"{id} is of no open incident"))
            .Concat(ledger.Outcomes.Count == 0 ? ["no incident ended"] : []);
    }

    private Task EventsPassAsync(int count)
    {
        var target = Interlocked.Read(ref _sent) + count;
        return Wait.UntilAsync(() => Interlocked.Read(ref _sent) >= target, () => "events to be sent");
    }

    private async Task FeedAsync(CancellationToken finished)
    {
        // Few batches, as the embedded cluster walks through all of them at every fetch.
        const int perTick = 12;
        using var publisher = new Publisher(cluster.Clients);
        using var ticks =
            new PeriodicTimer(TimeSpan.FromSeconds((double)perTick * Topics.Partitions / EventsPerSecond));
        var makers = Enumerable.Range(0, Topics.Partitions)
            .Select(partition => new EventMaker((seed * 100) + partition)
            {
                IsInOrder = IsMerged,
                HasWave = mode.Any(flag => flag.Contains("wave")),
            })
            .ToList();
        var sends = new List<Task>();
        while (!finished.IsCancellationRequested && await ticks.WaitForNextTickAsync(CancellationToken.None))
        {
            sends.AddRange(
                from maker in makers.Index()
                from json in (IsMerged ? makers[0] : maker.Item).Take(perTick)
                select publisher.SendAsync(
                    new TopicPartition(Topics.Input, maker.Index), new() { Value = Encoding.UTF8.GetBytes(json) },
                    CancellationToken.None));
            Interlocked.Add(ref _sent, perTick * makers.Count);
        }

        await Task.WhenAll(sends);
    }
}
