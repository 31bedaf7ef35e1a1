using System.Globalization;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Ldof.Core.Numerics;
using Ldof.Core.Scaling;

namespace Ldof.Speed.Table;

/// <summary>The whole `ldof score` process against cKDTree's search alone, and against ELKI's LDOF.</summary>
internal static partial class FileRows
{
    private const int Cores = 2;
    private const string Euclidean = "minkowski.EuclideanDistanceFunction";
    private static readonly TimeSpan ElkiLimit = TimeSpan.FromSeconds(45);

    public static IEnumerable<Result> Measure(Bench bench)
    {
        foreach (var data in new[] { Data.Shuttle(), Data.Mixture(3, 1_000_000), Data.Mixture(32, 100_000) })
        {
            var work = $"`score`, {data.Name}, {data.Count:N0} x {data.Features}";
            var file = bench.Csv(data);
            string[] score = ["score", file, "--features", data.Header, "--top", "1"];
            var squared = Run.BestOf(3, () => bench.Ldof(Cores, score));
            var euclidean = Run.BestOf(3, () => bench.Ldof(Cores, [.. score, "--distance", "euclidean"]));
            yield return AgainstTree(bench, data, work, squared);
            yield return AgainstElki(bench, data, $"{work}, Euclidean", euclidean);
        }
    }

    private static Result AgainstTree(Bench bench, Data data, string work, Run ours)
    {
        var top = JsonNode.Parse(ours.Output)!;
        var peer = bench.Peers(Cores, "file", data, Kernel.Options.K, (int)top["source"]!["row"]! - 1, Cores)[0];
        Bench.RequireAgreement(peer.Name, peer.Check, (double)top["knnDistance"]!, tolerance: 1e-9);
        var ratio = peer.Seconds / ours.Seconds;
        return new Result(work, $"{ours.Seconds:F2} s", $"cKDTree {peer.Seconds:F2} s", $"{ratio:F1}x");
    }

    private static Result AgainstElki(Bench bench, Data data, string work, Run ours)
    {
        var scales = MovingScale.Of(Rows.CopyOf(data.Values, data.Features), Kernel.Options.Scale).Divisors.ToArray();
        var scaled = data with { Values = [.. data.Values.Select((value, n) => value / scales[n % data.Features])] };
        string[] command =
        [
            "java", "-cp", "/usr/share/java/elki.jar", "de.lmu.ifi.dbs.elki.application.KDDCLIApplication",
            "-dbc.in", bench.Csv(scaled, header: false), "-evaluator", "NoAutomaticEvaluation", "-time",
            "-db.index", "tree.metrical.covertree.SimplifiedCoverTree$Factory",
            "-covertree.distancefunction", Euclidean,
            "-algorithm", "outlier.lof.LDOF", "-ldof.k", $"{Kernel.Options.K}",
            "-algorithm.distancefunction", Euclidean,
        ];
        var elki = Run.Of(Cores, command, limit: ElkiLimit);
        var (seconds, over) = (elki.Seconds, "over ");
        if (elki.Finished)
        {
            // Its own times for reading, indexing and scoring leave out starting Java and printing every row.
            (seconds, over) = (Numbers(ElkiTime(), elki.Output).Sum() / 1000, "");
            var highest = (double)JsonNode.Parse(ours.Output)!["score"]!;
            Bench.RequireAgreement("ELKI", Numbers(ElkiScore(), elki.Output).Max(), highest, tolerance: 1e-9);
        }

        var ratio = seconds / ours.Seconds;
        return new Result(work, $"{ours.Seconds:F2} s", $"ELKI {over}{seconds:F1} s", $"{over}{ratio:F0}x");
    }

    private static IEnumerable<double> Numbers(Regex pattern, string text) =>
        pattern.Matches(text).Select(match => double.Parse(match.Groups[1].Value, CultureInfo.InvariantCulture));

    [GeneratedRegex(@": (\d+) ms")]
    private static partial Regex ElkiTime();

    [GeneratedRegex(@"ldof-outlier=(\S+)")]
    private static partial Regex ElkiScore();
}
