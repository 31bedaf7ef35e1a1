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
            yield return Compare(work, CostOf(data, 1_000_000, 1), CostOf(data, 100_000, 1));
        }

        var mixture = Data.Mixture(8, 1_000_003);
        yield return Compare("10,000 keys of 8 x 1,000", CostOf(mixture, 1000, 10_000), CostOf(mixture, 1000, 1000));
    }

    private static Result Compare(string work, Cost large, Cost small) => new(
        work,
        $"{Result.Rate(large.Seconds)}, {Result.Megabytes(large.Bytes)}",
        $"a tenth of it {Result.Rate(small.Seconds)}, {Result.Megabytes(small.Bytes)}",
        $"{large.Seconds / small.Seconds:F1}x the time, {(double)large.Bytes / small.Bytes:F1}x the memory");

    private static Cost CostOf(Data data, int window, int keys)
    {
        // The first fills the shared pools of scratch memory, which belong to no window.
        var seconds = new Kernel(data, window, keys).SecondsPerEvent();
        var before = GC.GetTotalMemory(forceFullCollection: true);
        var kernel = new Kernel(data, window, keys);
        var bytes = GC.GetTotalMemory(forceFullCollection: true) - before;
        GC.KeepAlive(kernel);
        return new Cost(seconds, bytes);
    }

    private sealed record Cost(double Seconds, long Bytes);
}
