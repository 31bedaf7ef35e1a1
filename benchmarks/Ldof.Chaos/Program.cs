using System.CommandLine;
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
    libs, first, second, seed, faults, kinds, modes, atOnce, parts,
};
command.SetAction(async parsed =>
{
    var wanted = parsed.GetValue(parts)!;
    var run = new FaultRun(
        parsed.GetValue(seed), parsed.GetValue(kinds)!, parsed.GetValue(modes)!, parsed.GetValue(atOnce));
    var passed = true;
    if (wanted.Contains("embedded"))
    {
        await run.OnEmbeddedAsync(parsed.GetValue(faults));
    }

    if (wanted.Contains("triage"))
    {
        passed &= await TriageFaultRun.RunAsync(parsed.GetValue(seed), parsed.GetValue(faults));
    }

    if (wanted.Contains("upgrade"))
    {
        await run.UpgradeAsync(parsed.GetRequiredValue(first), Trial.FirstReleaseModes);
        await run.UpgradeAsync(parsed.GetRequiredValue(second), Trial.SecondReleaseModes);
    }

    if (wanted.All(part => part is "embedded" or "triage" or "upgrade"))
    {
        run.PrintSummary();
    }
    else
    {
        using var apache = new ApacheCluster(parsed.GetRequiredValue(libs));
        await apache.StartAsync();
        if (wanted.Contains("apache"))
        {
            await run.OnApacheAsync(apache, parsed.GetValue(faults) / 8);
        }

        run.PrintSummary();
        passed &= !wanted.Contains("growth") || await GrowthRun.RunAsync(apache);
        passed &= !wanted.Contains("backlog") || await BacklogRun.RunAsync(apache);
    }

    return passed && run.Passed ? 0 : 1;
});
return await command.Parse(args).InvokeAsync();
