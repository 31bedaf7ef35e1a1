using Ldof.Testing.Kafka.Clusters;
using Ldof.Testing.Kafka.Trials;

namespace Ldof.Chaos.Runs;

/// <summary>Kills, stops and freezes triage, and checks that no story is lost, opened twice or left open.</summary>
internal static class TriageFaultRun
{
    /// <summary>The embedded cluster keeps too little of a topic for long trials.</summary>
    private const int FaultsPerTrial = 16;

    public static async Task<bool> RunAsync(int seed, int faults)
    {
        var passed = true;
        for (var left = faults; left > 0; left -= FaultsPerTrial, seed++)
        {
            using var cluster = OutsideCluster.OrEmbedded(brokers: 1, proxied: false);
            using var trial = new TriageTrial(cluster, seed);
            var result = await trial.RunAsync(Math.Min(left, FaultsPerTrial));
            Console.WriteLine($"triage, seed {seed}: {result}");
            passed &= result.IsSound;
        }

        return passed;
    }
}
