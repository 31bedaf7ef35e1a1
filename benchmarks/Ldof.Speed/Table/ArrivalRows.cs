namespace Ldof.Speed.Table;

/// <summary>Scoring a moving window against the peers' bare queries of a still one, on one core.</summary>
internal static class ArrivalRows
{
    private static readonly (int Features, int Window)[] Cells =
        [(1, 1000), (8, 1000), (32, 1000), (8, 10_000), (32, 10_000), (8, 100_000)];

    public static IEnumerable<Result> Measure(Bench bench)
    {
        foreach (var (features, window) in Cells)
        {
            yield return Cell(bench, Data.Mixture(features, window + 100_000), window);
        }

        yield return Cell(bench, Data.Shuttle(), 1000);
        yield return Cell(bench, Data.Shuttle(), 10_000);
    }

    private static Result Cell(Bench bench, Data data, int window)
    {
        var kernel = new Kernel(data, window);
        var peers = bench.Peers(cores: 1, "window", data, Kernel.Options.K, window);
        foreach (var peer in peers)
        {
            // Searching in single precision may swap two neighbours that are nearly as far.
            Bench.RequireAgreement(peer.Name, peer.Check, kernel.Last.KnnDistance, tolerance: 1e-4);
        }

        var (ours, fastest) = (kernel.SecondsPerEvent(), peers.MinBy(peer => peer.Seconds)!);
        return new Result(
            $"Arrival, {data.Name}, {data.Features} x {window:N0}",
            Result.Rate(ours),
            $"{fastest.Name} {Result.Rate(fastest.Seconds)}",
            $"{fastest.Seconds / ours:F1}x");
    }
}
