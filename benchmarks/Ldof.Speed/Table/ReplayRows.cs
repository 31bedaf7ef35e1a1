namespace Ldof.Speed.Table;

/// <summary>The whole `ldof replay` process, reading CSV: what the stream and the actors add to the kernel.</summary>
internal static class ReplayRows
{
    private const int Features = 8;

    public static IEnumerable<Result> AgainstKernel(Bench bench)
    {
        const int Events = 5_000_000, Tenth = Events / 10;
        var data = Data.Mixture(Features, Events);
        var kernel = new Kernel(data, 1000);
        var longFile = bench.Csv("points.csv", data);
        var shortFile = bench.Csv("tenth.csv", Data.Mixture(Features, Tenth));
        var runs = Tries.InTurn(
            5,
            () => Replay(bench, longFile, cores: 1, window: 1000),
            () => (Seconds: Kernel.SecondsPer(kernel.Next, least: 3), PeakBytes: 0),
            () => Replay(bench, shortFile, cores: 1, window: 1000));
        var seconds = Array.ConvertAll(runs, side => Tries.Of(side, run => run.Seconds));
        var (all, bare, tenth) = (seconds[0], seconds[1], seconds[2]);
        yield return Row("`replay`, 8 x 1,000, one core", all / Events);
        yield return Row($"The same, after the first {Tenth:N0} events", (all - tenth) / (Events - Tenth));

        var (most, least) = (Tries.Of(runs[0], run => run.PeakBytes), Tries.Of(runs[2], run => run.PeakBytes));
        yield return new Result(
            $"`replay`, {Events:N0} events",
            $"{all.Median:F1} s, {Result.Megabytes(most.Median)}",
            $"a tenth of them {tenth.Median:F1} s, {Result.Megabytes(least.Median)}",
            $"{(all / tenth).Spread("0.0x")} the time, {(most / least).Median:F1}x the memory");

        Result Row(string work, Tries ours) => new(
            work, Result.Rate(ours.Median), $"the bare kernel {Result.Rate(bare.Median)}", (bare / ours).Spread("0%"));
    }

    public static IEnumerable<Result> HotKey(Bench bench)
    {
        const int Events = 2_000_000;
        var file = bench.Csv("points.csv", Data.Mixture(Features, Events));
        double SecondsEach(int cores) => Replay(bench, file, cores, window: 10_000).Seconds / Events;

        var tries = Tries.Of(3, () => SecondsEach(cores: 2), () => SecondsEach(cores: 1));
        var (two, one) = (tries[0], tries[1]);
        yield return new Result(
            "`replay`, one key, 8 x 10,000, two cores",
            Result.Rate(two.Median),
            $"one core {Result.Rate(one.Median)}",
            (one / two).Spread("0.00x"));
    }

    /// <summary>From one try, as it is long and no timing.</summary>
    public static IEnumerable<Result> Memory(Bench bench)
    {
        const int Keys = 10_000, Window = 1000;
        var data = Data.Mixture(Features, 100_003);
        var lines = Enumerable.Range(0, data.Count).Select(data.Line).ToArray();
        var run = bench.Ldof(cores: 2, Feed, "replay", "-", "--features", data.Header, "--key", "key");
        var raw = (double)sizeof(double) * Features * Window * Keys;
        yield return new Result(
            "`replay`, peak memory, 10,000 keys of 8 x 1,000",
            Result.Megabytes(run.PeakBytes),
            $"their doubles {Result.Megabytes(raw)}",
            $"{run.PeakBytes / raw:F2}x");

        void Feed(TextWriter input)
        {
            input.WriteLine($"key,{data.Header}");
            for (var i = 0; i < Keys * Window * 6 / 5; i++)
            {
                input.WriteLine($"k{i % Keys},{lines[i % lines.Length]}");
            }
        }
    }

    private static (double Seconds, long PeakBytes) Replay(Bench bench, string file, int cores, int window)
    {
        var run = bench.Ldof(cores, "replay", file, "--window", $"{window}");
        return (run.Seconds, run.PeakBytes);
    }
}
