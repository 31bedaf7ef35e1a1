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
        var points = bench.Doubles(data);
        var peers = Search("choose-window");
        foreach (var peer in peers)
        {
            // Searching in single precision may swap two neighbours that are nearly as far.
            Peer.RequireAgreement(peer.Name, peer.Check, kernel.Last.KnnDistance, tolerance: 1e-4);
        }

        var fastest = peers.MinBy(peer => peer.Seconds)!;
        var tries = Tries.Of(5, kernel.SecondsPerEvent, () => Search("window", fastest.Setting)[0].Seconds);
        var (ours, theirs) = (tries[0], tries[1]);
        return new Result(
            $"Arrival, {data.Name}, {data.Features} x {window:N0}",
            Result.Rate(ours.Median),
            $"{fastest.Name} {Result.Rate(theirs.Median)}",
            (theirs / ours).Spread("0.0x"));

        Peer[] Search(string mode, params int[] more) =>
            Peer.In(Peer.Start(cores: 1, mode, points, [data.Features, Kernel.Options.K, window, .. more]));
    }
}
