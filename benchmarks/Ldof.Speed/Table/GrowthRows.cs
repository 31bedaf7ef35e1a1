namespace Ldof.Speed.Table;

/// <summary>How the kernel's time for an event, and its memory, grow at ten times the window or the keys.</summary>
internal static class GrowthRows
{
    public static IEnumerable<Result> Measure(Bench _)
    {
        foreach (var make in new[] { Data.Mixture, Data.Sorted, Data.MostlyIdentical })
        {
            var data = make(3, 3_000_000);
            var work = $"Window of 1,000,000, {data.Name}, 3 features";
            yield return Compare(work, Build(data, 1_000_000, 1), Build(data, 100_000, 1));
        }

        var mixture = Data.Mixture(8, 1_000_003);
        yield return Compare("10,000 keys of 8 x 1,000", Build(mixture, 1000, 10_000), Build(mixture, 1000, 1000));
    }

    private static Result Compare(string work, Built large, Built small)
    {
        var tries = Tries.Of(5, large.Kernel.SecondsPerEvent, small.Kernel.SecondsPerEvent);
        return new Result(
            work,
            $"{Result.Rate(tries[0].Median)}, {Result.Megabytes(large.Bytes)}",
            $"a tenth of it {Result.Rate(tries[1].Median)}, {Result.Megabytes(small.Bytes)}",
            $"{(tries[0] / tries[1]).Spread("0.0x")} the time, {(double)large.Bytes / small.Bytes:F1}x the memory");
    }

    private static Built Build(Data data, int window, int keys)
    {
        // This one fills the shared pools of scratch memory, which belong to no window.
        _ = new Kernel(data, window);
        var before = GC.GetTotalMemory(forceFullCollection: true);
        var kernel = new Kernel(data, window, keys);
        return new Built(kernel, GC.GetTotalMemory(forceFullCollection: true) - before);
    }

    private sealed record Built(Kernel Kernel, long Bytes);
}
