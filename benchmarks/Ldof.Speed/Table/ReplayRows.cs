namespace Ldof.Speed.Table;

/// <summary>The whole `ldof replay` process, reading CSV: what the stream and the actors add to the kernel.</summary>
internal static class ReplayRows
{
    private const int Features = 8;

    public static IEnumerable<Result> AgainstKernel(Bench bench)
    {
        var data = Data.Mixture(Features, 5_000_000);
        var (all, kernel) = (Replay(bench, data, cores: 1, window: 1000), new Kernel(data, 1000).SecondsPerEvent());
        var ours = all.Seconds / data.Count;
        yield return new Result(
            "`replay`, 8 x 1,000, one core",
            Result.Rate(ours),
            $"the bare kernel {Result.Rate(kernel)}",
            $"{100 * kernel / ours:F0}%");

        var tenth = Replay(bench, Data.Mixture(Features, data.Count / 10), cores: 1, window: 1000);
        yield return new Result(
            $"`replay`, {data.Count:N0} events",
            $"{all.Seconds:F1} s, {Result.Megabytes(all.PeakBytes)}",
            $"a tenth of them {tenth.Seconds:F1} s, {Result.Megabytes(tenth.PeakBytes)}",
            $"{all.Seconds / tenth.Seconds:F1}x the time, {(double)all.PeakBytes / tenth.PeakBytes:F1}x the memory");
    }

    public static IEnumerable<Result> HotKey(Bench bench)
    {
        var data = Data.Mixture(Features, 3_000_000);
        var (two, one) = (Replay(bench, data, cores: 2, 10_000).Seconds, Replay(bench, data, cores: 1, 10_000).Seconds);
        yield return new Result(
            "`replay`, one key, 8 x 10,000, two cores",
            Result.Rate(two / data.Count),
            $"one core {Result.Rate(one / data.Count)}",
            $"{one / two:F2}x");
    }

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

    private static Run Replay(Bench bench, Data data, int cores, int window) =>
        bench.Ldof(cores, "replay", bench.Csv(data), "--features", data.Header, "--window", $"{window}");
}
