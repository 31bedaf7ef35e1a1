using System.CommandLine;
using System.Diagnostics;
using Ldof.Chaos.Runs;
using Ldof.Testing.Kafka.Clusters;
using Ldof.Testing.Kafka.Trials;

string[] allParts = ["embedded", "triage", "upgrade", "apache", "growth", "backlog"];
var libs = new Option<string>("--kafka-libs")
{
    Description = "The jars of Apache Kafka 0.9, which the last three parts need",
};
var first = new Option<string>("--first-release") { Description = "The ldof.dll of 00b0a8e, to upgrade from" };
var second = new Option<string>("--second-release") { Description = "That of 9d4d5dd" };
var atOnce = new Option<int>("--at-once") { Description = "Trials side by side", DefaultValueFactory = _ => 6 };
var minutes = new Option<double?>("--minutes")
{
    Description = "Begin no trial on the embedded cluster after so long. Every mode has one before any has two",
};
var seed = new Option<int>("--seed") { DefaultValueFactory = _ => 1 };
var faults = new Option<int>("--faults") { Description = "For each mode or part", DefaultValueFactory = _ => 80 };
var kinds = new Option<Fault[]>("--kind") { Description = "Only these faults", AllowMultipleArgumentsPerToken = true };
var modes = new Option<int[]>("--mode")
{
    Description = "On the embedded cluster, only these modes, counted from 0",
    AllowMultipleArgumentsPerToken = true,
};
var parts = new Option<string[]>("--only")
{
    AllowMultipleArgumentsPerToken = true,
    DefaultValueFactory = _ => allParts,
};
parts.AcceptOnlyFromAmong(allParts);
var command = new RootCommand("Breaks workers and brokers, and checks the alerts against an unbroken replay")
{
    libs, first, second, seed, faults, kinds, modes, atOnce, minutes, parts,
};
command.SetAction(async (parsed, stop) =>
{
    var (wanted, count) = (parsed.GetValue(parts)!, parsed.GetValue(faults));
    var run = new FaultRun(parsed.GetValue(seed), parsed.GetValue(kinds)!, parsed.GetValue(modes)!);
    using var interrupted = stop.Register(run.PrintSummary);
    Func<Task>[] trials =
    [
        .. wanted.Contains("upgrade") ? run.Upgrading(parsed.GetRequiredValue(second), Trial.SecondReleaseModes) : [],
        .. wanted.Contains("upgrade") ? run.Upgrading(parsed.GetRequiredValue(first), Trial.FirstReleaseModes) : [],
        .. wanted.Contains("triage") ? run.OnTriage(count) : [],
        .. wanted.Contains("embedded") ? run.OnEmbedded(count) : [],
    ];
    var (clock, begun) = (Stopwatch.StartNew(), 0);
    await Parallel.ForEachAsync(
        trials.TakeWhile(_ => !(clock.Elapsed.TotalMinutes > parsed.GetValue(minutes))),
        new ParallelOptions { MaxDegreeOfParallelism = parsed.GetValue(atOnce) },
        async (trial, _) =>
        {
            Interlocked.Increment(ref begun);
            await trial();
        });
    Console.WriteLine($"{begun} of {trials.Length} trials on the embedded cluster were run.");
    if (wanted.Any(part => part is "apache" or "growth" or "backlog"))
    {
        await run.CheckAsync("Apache Kafka", async () =>
        {
            using var apache = new ApacheCluster(parsed.GetRequiredValue(libs));
            await apache.StartAsync();
            await If("apache", () => run.OnApacheAsync(apache, Math.Max(count / 8, 1)));
            await If("growth", () => run.CheckAsync("partitions added", () => GrowthRun.RunAsync(apache)));
            await If("backlog", () => run.CheckAsync("backlog", () => BacklogRun.RunAsync(apache)));
            return new(IsSound: true, "its parts have run");
        });
    }

    run.PrintSummary();
    return run.Passed ? 0 : 1;

    Task If(string part, Func<Task> work) => wanted.Contains(part) ? work() : Task.CompletedTask;
});
return await command.Parse(args).InvokeAsync();
