using System.Globalization;
using System.Text.RegularExpressions;

namespace Ldof.Speed.Kafka;

/// <summary>What the monitor's state costs on Kafka with very many keys: writing it, and restoring it.</summary>
internal static class RestoreRows
{
    private const int EventsPerKey = 40;

    private static readonly string[] Options =
        ["--preset", "monitor", "--key", "host", "--time", "at", "--features", "load", "--max-keys", "100000"];

    public static IEnumerable<Result> Measure(KafkaBench kafka)
    {
        var (many, fewer) = (CostOf(kafka, keys: 100_000), CostOf(kafka, keys: 10_000));
        yield return new Result(
            $"Kafka, `--preset monitor`, restoring 100,000 keys of {EventsPerKey} events, one core",
            $"{many.Restores.Median:F1} s",
            $"a tenth of them {fewer.Restores.Median:F1} s",
            (many.Restores / fewer.Restores).Spread("0.0x"));
        yield return new Result(
            "The same, state written for each event",
            $"{many.Traffic:F0} bytes",
            $"a tenth of them {fewer.Traffic:F0} bytes",
            $"{many.Traffic / fewer.Traffic:F1}x, one try");
    }

    /// <summary>The seconds of each restore, and the bytes for an event.</summary>
    private static (Tries Restores, double Traffic) CostOf(KafkaBench kafka, int keys)
    {
        var random = new Random(1);
        var lines = Enumerable.Range(0, keys * EventsPerKey).Select(i =>
            $$"""{"at":{{1_773_000_000 + (60 * (i / keys))}},"host":"h{{i % keys}}","load":{{random.Next(900)}}}""");
        var topics = kafka.NewGroup(kafka.Fill(lines));
        var marks = kafka.MarksOf(topics);
        using (var first = kafka.StartWorker(topics, Options))
        {
            marks.Wait();
            first.Terminate();
            first.ExitAsync().Wait();
        }

        var written = kafka.Cluster.ReadAll(topics.State)
            .Sum(record => (long)record.Message.Key!.Length + (record.Message.Value?.Length ?? 0));
        return (Tries.Of(KafkaBench.TryCount, Restore)[0], (double)written / (keys * EventsPerKey));

        double Restore()
        {
            using var next = kafka.StartWorker(topics, Options);
            next.Terminate();
            next.ExitAsync().Wait();
            return Regex.Match(next.Log, $"restored {keys} windows in ([0-9.]+) s") is { Success: true } restored
                ? double.Parse(restored.Groups[1].Value, CultureInfo.InvariantCulture)
                : throw new InvalidOperationException($"Not all {keys} keys were restored:\n{next.Log}");
        }
    }
}
