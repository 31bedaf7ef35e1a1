using Ldof.Core.Numerics;
using Ldof.Core.Scaling;
using Ldof.Core.Scoring;
using Ldof.Core.Search;

namespace Ldof.Speed.Table;

/// <summary>What the trees cost where they cannot help, and save where they can, against a plain scan.</summary>
internal static class IndexRows
{
    public static IEnumerable<Result> Measure(Bench _)
    {
        yield return Cell(Data.Noise(32, 60_000), 10_000);
        yield return Cell(Data.Mixture(8, 200_000), 100_000);
    }

    private static Result Cell(Data data, int window)
    {
        var next = Scanner(data, window);
        var tries = Tries.Of(5, new Kernel(data, window).SecondsPerEvent, () => Kernel.SecondsPer(next));
        var (ours, scan) = (tries[0], tries[1]);
        return new Result(
            $"Trees, {data.Name}, {data.Features} x {window:N0}",
            Result.Rate(ours.Median),
            $"our scan, with no upkeep, {Result.Rate(scan.Median)}",
            $"{(ours / scan).Spread("0.00x")} the time");
    }

    private static Action Scanner(Data data, int window)
    {
        var rows = Rows.CopyOf(data.Values, data.Features);
        var scales = MovingScale.Of(rows, Kernel.Options.Scale);
        var (frame, flat) = (new Frame(rows, scales.Divisors), new FlatBlock(0, rows.Count, rows.Dimensions));
        for (var i = 0; i < rows.Count; i++)
        {
            flat.Write(i, rows.Slice(i, 1), frame);
        }

        var (sketch, scorer, from) = (new Sketch(frame, [], flat), new PointScorer(Kernel.Options), 0);
        return () =>
        {
            from = (from + 1) % (rows.Count - window);
            scorer.Score(new PointSpace(rows.Slice(from, window), scales, sketch, from), window - 1);
        };
    }
}
