using System.Text.RegularExpressions;
using Ldof.Speed.Kafka;

namespace Ldof.Speed.Fleet;

/// <summary>
/// What a series costs a worker under the monitor, in memory and in state. Each figure is from one try.
/// </summary>
internal static class FleetRows
{
    /// <summary>By when a series has its three weeks, and all its blocks.</summary>
    private const int Minutes = 26 * 1440;

    private static readonly string[] Load = ["--features", "load"];

    private static readonly string[] Intervals =
        ["--every", "1m", "--compute", "n=count()", "--compute", "p=p95(load)", "--compute", "d=distinct(load)"];

    /// <summary>Against a small fleet in the same worker, so that what the worker takes by itself drops out.</summary>
    public static IEnumerable<Result> OfFullSeries(KafkaBench kafka)
    {
        const int Few = 2000, More = 6000, Rounds = 20;
        var (ours, theirs) = (Measure(kafka.Files.LdofPath), Measure(kafka.Files.Released.LdofPath));
        yield return Bytes("A full series, live", ours.Live, theirs.Live);
        yield return Bytes("The same, of the process at its peak", ours.Peak, theirs.Peak);
        yield return Bytes("State written for one live event", ours.State, theirs.State);

        (double Live, double Peak, double State) Measure(string ldof)
        {
            using var worker = new FleetWorker(kafka, ldof, [.. Load, "--checkpoint-interval", "1s"]);
            var few = Fill(..Few);
            var all = Fill(Few..(Few + More));
            var state = worker.StateBytesOf(() => Trickle(Few..(Few + More)));
            return ((all.Live - few.Live) / More, (all.Peak - few.Peak) / More, (double)state / Rounds / More);

            (double Peak, double Live) Fill(Range keys)
            {
                worker.Backfill(keys, Minutes / 10, minutesApart: 10);
                Trickle(keys);
                return (worker.PeakBytes, worker.LiveBytes);
            }

            void Trickle(Range keys) => Enumerable.Range(0, Rounds).ToList().ForEach(_ => worker.Send(keys, 1, 10));
        }
    }

    public static IEnumerable<Result> OfKeysSeenOnce(KafkaBench kafka)
    {
        const int Keys = 200_000;
        var (ours, theirs) = (Measure(kafka.Files.LdofPath), Measure(kafka.Files.Released.LdofPath));
        yield return Bytes("A key seen once, with a count, a quantile and a `distinct`, live", ours.Open, theirs.Open);
        yield return Bytes("The same, after its interval and ten empty ones", ours.Closed, theirs.Closed);

        (double Open, double Closed) Measure(string ldof)
        {
            using var worker = new FleetWorker(kafka, ldof, [.. Intervals, "--checkpoint-interval", "1s"]);
            worker.Send(..2000, rounds: 100);
            var before = worker.LiveBytes;
            worker.Send(2000..(2000 + Keys), rounds: 1);
            var open = worker.LiveBytes;

            // A minute at a time, as on a live topic.
            Enumerable.Range(0, 15).ToList().ForEach(_ => worker.Send(..2000, rounds: 1));
            return ((double)(open - before) / Keys, (double)(worker.LiveBytes - before) / Keys);
        }
    }

    /// <summary>
    /// A flood of keys that all keep sending, then a crash, and then a spike in each established key.
    /// </summary>
    public static IEnumerable<Result> OfTooManyKeys(KafkaBench kafka)
    {
        const int Established = 2000, Flood = 200_000;
        yield return new Result(
            $"{Flood:N0} more keys beside {Established:N0}, and a crash, in 1 GiB",
            Measure(kafka.Files.LdofPath), $"{Bench.Release} {Measure(kafka.Files.Released.LdofPath)}", "");

        string Measure(string ldof)
        {
            using var worker = new FleetWorker(kafka, ldof, Load, heap: 768 << 20);
            worker.Send(..Established, rounds: 300);
            worker.Send(..(Established + Flood), rounds: 40);
            if (worker.HasDied)
            {
                return "dies";
            }

            var peak = worker.PeakBytes;
            worker.Crash();
            worker.Send(..Established, rounds: 1, rise: 50_000);
            var caught = worker.Alerts.Count(alert => Regex.IsMatch(alert, @"""load"":50\d\d\d"));
            return $"{Result.Megabytes(Math.Max(peak, worker.PeakBytes))}; {caught:N0} spikes caught";
        }
    }

    /// <summary>Hourly events fill the same windows in a sixtieth of the time.</summary>
    public static IEnumerable<Result> OfLargeFleet(KafkaBench kafka)
    {
        var (few, many) = (Measure(2000), Measure(200_000));
        yield return new Result(
            "200,000 full series in 12 GB, an event",
            $"{many.Seconds * 1e6:F1} µs, {Result.Megabytes(many.Peak)}",
            $"2,000 series {few.Seconds * 1e6:F1} µs, {Result.Megabytes(few.Peak)}",
            $"{many.Seconds / few.Seconds:F2}x the time");
        yield return new Result(
            "The same, restored after `kill -9`", $"{many.Restore:F0} s", $"2,000 series {few.Restore:F1} s", "");

        (double Seconds, long Peak, double Restore) Measure(int keys)
        {
            using var worker = new FleetWorker(kafka, kafka.Files.LdofPath, Load, heap: 11_000_000_000);
            worker.Backfill(..keys, rounds: 22 * 24, minutesApart: 60);
            var seconds = worker.Send(..keys, rounds: 6_400_000 / keys);
            var (peak, log) = (worker.PeakBytes, worker.Log);
            var restore = worker.Crash();
            worker.Send(..keys, rounds: 1);
            return restore.Windows == keys && !(log + worker.Log).Contains("Memory is full")
                ? (seconds, Math.Max(peak, worker.PeakBytes), restore.Seconds)
                : throw new InvalidOperationException($"Not all {keys} keys were kept:\n{log}\n{worker.Log}");
        }
    }

    private static Result Bytes(string work, double ours, double theirs) =>
        new(work, Size(ours), $"{Bench.Release} {Size(theirs)}", $"{ours / theirs:F2}x");

    private static string Size(double bytes) => bytes < 1000 ? $"{bytes:F0} bytes" : $"{bytes / 1000:F1} kB";
}
