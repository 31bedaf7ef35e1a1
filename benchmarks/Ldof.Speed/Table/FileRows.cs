using System.Globalization;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Ldof.Core.Numerics;
using Ldof.Core.Scaling;

namespace Ldof.Speed.Table;

/// <summary>The whole `ldof score` process against a whole process of cKDTree, and against ELKI's LDOF.</summary>
internal static partial class FileRows
{
    private const int Cores = 2;
    private const string Euclidean = "minkowski.EuclideanDistanceFunction";

    public static IEnumerable<Result> Measure(Bench bench)
    {
        yield return AgainstTree(bench, Data.Shuttle(), times: 9);
        yield return AgainstElki(bench, Data.Shuttle());
        yield return AgainstTree(bench, Data.Mixture(3, 1_000_000), times: 3);
        yield return AgainstTree(bench, Data.Mixture(32, 100_000), times: 3);
    }

    private static string Work(Data data) => $"`score`, {data.Name}, {data.Count:N0} x {data.Features}";

    private static Run Score(Bench bench, Data data, string file, params string[] more) =>
        bench.Ldof(Cores, ["score", file, "--features", data.Header, "--top", "1", .. more]);

    private static Result AgainstTree(Bench bench, Data data, int times)
    {
        var file = bench.Csv("points.csv", data);
        var top = JsonNode.Parse(Score(bench, data, file).Output)!;
        var row = (int)top["source"]!["row"]! - 1;
        var setting = Peer.In(Peer.Start(Cores, "choose-file", file, data.Features, Kernel.Options.K))[0].Setting;
        var runs = Tries.InTurn(
            times,
            () => Score(bench, data, file),
            () => Peer.Start(Cores, "file", file, data.Features, Kernel.Options.K, row, setting));
        Peer.RequireAgreement("cKDTree", Peer.In(runs[1][0])[0].Check, (double)top["knnDistance"]!, tolerance: 1e-9);

        var (ours, theirs) = (Tries.Of(runs[0], run => run.Seconds), Tries.Of(runs[1], run => run.Seconds));
        var search = Tries.Of(runs[1], run => Peer.In(run)[0].Seconds);
        return new Result(
            Work(data),
            $"{ours.Median:F2} s",
            $"cKDTree {theirs.Median:F2} s, of which the search {search.Median:F2} s",
            (theirs / ours).Spread("0.0x"));
    }

    private static Result AgainstElki(Bench bench, Data data)
    {
        var file = bench.Csv("points.csv", data);
        var scales = MovingScale.Of(Rows.CopyOf(data.Values, data.Features), Kernel.Options.Scale).Divisors.ToArray();
        var scaled = data with { Values = [.. data.Values.Select((value, n) => value / scales[n % data.Features])] };
        string[] command =
        [
            "java", "-cp", "/usr/share/java/elki.jar", "de.lmu.ifi.dbs.elki.application.KDDCLIApplication",
            "-dbc.in", bench.Csv("scaled.csv", scaled, header: false), "-evaluator", "NoAutomaticEvaluation", "-time",
            "-db.index", "tree.metrical.covertree.SimplifiedCoverTree$Factory",
            "-covertree.distancefunction", Euclidean,
            "-algorithm", "outlier.lof.LDOF", "-ldof.k", $"{Kernel.Options.K}",
            "-algorithm.distancefunction", Euclidean,
        ];
        var runs = Tries.InTurn(
            3, () => Score(bench, data, file, "--distance", "euclidean"), () => Run.Of(Cores, command));
        var highest = (double)JsonNode.Parse(runs[0][0].Output)!["score"]!;
        Peer.RequireAgreement("ELKI", Numbers(ElkiScore(), runs[1][0].Output).Max(), highest, tolerance: 1e-9);

        // Its own times for reading, indexing and scoring leave out starting Java and printing every row.
        var theirs = Tries.Of(runs[1], run => Numbers(ElkiTime(), run.Output).Sum() / 1000);
        var ours = Tries.Of(runs[0], run => run.Seconds);
        return new Result(
            $"{Work(data)}, Euclidean",
            $"{ours.Median:F2} s",
            $"ELKI {theirs.Median:F1} s",
            (theirs / ours).Spread("0.0x"));
    }

    private static IEnumerable<double> Numbers(Regex pattern, string text) =>
        pattern.Matches(text).Select(match => double.Parse(match.Groups[1].Value, CultureInfo.InvariantCulture));

    [GeneratedRegex(@": (\d+) ms")]
    private static partial Regex ElkiTime();

    [GeneratedRegex(@"ldof-outlier=(\S+)")]
    private static partial Regex ElkiScore();
}
