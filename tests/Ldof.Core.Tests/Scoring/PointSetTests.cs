using System.Globalization;
using Ldof.Core.Tests.Support;
using Ldof.Testing;

namespace Ldof.Core.Tests.Scoring;

public sealed class PointSetTests
{
    [Theory]
    [InlineData(DistanceKind.Squared, 1)]
    [InlineData(DistanceKind.Euclidean, 2)]
    [InlineData(DistanceKind.Manhattan, 3)]
    internal void Scores_on_the_breast_cancer_data_equal_those_of_ELKI(DistanceKind distance, int column)
    {
        var options = new ScoringOptions { K = 35, Scale = ScaleKind.None, Distance = distance };
        var scores = Scorers.Set([.. Read("wdbc.csv").Select(row => row[..30])], options).ScoreAll(threads: 2);

        var elki = Read("wdbc-elki-k35.csv");
        Assert.Equal(569, scores.Length);
        Assert.All(elki, row => Agreement.Close(row[column], scores[(int)row[0] - 1].Score));
    }

    [Fact]
    public void Scores_match_the_naive_version()
    {
        foreach (var test in Case.Draw(130, seed: 11, beyondK: 1..700))
        {
            CheckSome(test, checks: 10);
        }
    }

    [Theory]
    [InlineData(Shape.Clusters, 3)]
    [InlineData(Shape.Repeats, 2)]
    [InlineData(Shape.Sorted, 1)]
    [InlineData(Shape.Needles, 2)]
    [InlineData(Shape.Sentinels, 3)]
    [InlineData(Shape.Jump, 1)]
    public void Scores_from_a_deep_tree_match_the_naive_version(Shape shape, int dimensions) =>
        CheckSome(new Case(shape, dimensions, 9001, 1, new ScoringOptions { K = 20 }), checks: 60);

    [Fact]
    public void LOF_matches_the_naive_version()
    {
        foreach (var test in Case.Draw(52, seed: 12, beyondK: 1..90, mostDimensions: 12))
        {
            // Unscaled, so that every tie falls the same way in both.
            var k = Math.Min(test.Options.K, 16);
            var options = test.Options with { Method = ScoreMethod.Lof, Scale = ScaleKind.None, K = k };
            CheckAll(test.Points(test.Window), options, test, tolerance: 1e-9);
        }
    }

    [Theory]
    [InlineData(ScoreMethod.Ldof)]
    [InlineData(ScoreMethod.Knn)]
    [InlineData(ScoreMethod.Lof)]
    [InlineData(ScoreMethod.Blend)]
    internal void Mahalanobis_matches_the_naive_version_also_with_constant_and_repeated_features(ScoreMethod method)
    {
        var options = new ScoringOptions { K = 7, Distance = DistanceKind.Mahalanobis, Method = method };
        var points = Shapes.Make(Shape.Walk, 80, 3, seed: 13);
        CheckAll(points, options, "plain", tolerance: 1e-9);

        // The naive inverse of a nearly singular matrix is itself only so exact.
        var singular = Array.ConvertAll(points, p => new[] { p[0], 5, p[1], p[0] + p[1], p[2] });
        CheckAll(singular, options, "singular", tolerance: 1e-7);
    }

    [Fact]
    public void Mahalanobis_finds_a_point_that_breaks_a_correlation_within_its_range()
    {
        var random = new Random(14);
        var points = Enumerable.Range(0, 500).Select(_ => random.Normal())
            .Select(x => new[] { x, x + (0.01 * random.Normal()) }).ToList();
        points.Add([0.05, -0.05]);
        int Top(DistanceKind distance) => Scorers.Set(points, new ScoringOptions { Distance = distance })
            .ScoreAll(threads: 1).Index().MaxBy(entry => entry.Item.Score).Index;

        Assert.Equal(500, Top(DistanceKind.Mahalanobis));
        Assert.NotEqual(500, Top(DistanceKind.Squared));
    }

    [Fact]
    public void The_thread_count_changes_no_score_and_progress_counts_up_to_the_rows()
    {
        var options = new ScoringOptions { K = 9, Method = ScoreMethod.Lof };
        var set = Scorers.Set(Shapes.Make(Shape.Mixed, 3000, 4, seed: 15), options);
        List<int> progress = [];

        Assert.Equal(set.ScoreAll(threads: 1), set.ScoreAll(threads: 4, progress.Add));
        Assert.Equal(progress.Order(), progress);
        Assert.Equal(3000, progress[^1]);
    }

    [Fact]
    public void Scoring_stops_when_cancelled()
    {
        using var cancel = new CancellationTokenSource();
        var set = Scorers.Set(Shapes.Make(Shape.Noise, 3000, 2, seed: 16), new ScoringOptions());
        Assert.ThrowsAny<OperationCanceledException>(() => set.ScoreAll(2, _ => cancel.Cancel(), cancel.Token));
    }

    private static void CheckSome(Case test, int checks)
    {
        var points = test.Points(test.Window);
        var (set, naive) = (Scorers.Set(points, test.Options), new NaiveSet(points, test.Options));
        var (scores, random) = (set.ScoreAll(threads: 1), new Random(test.Seed));
        var highest = scores.Index().OrderByDescending(entry => entry.Item.Score).Take(3).Select(entry => entry.Index);
        foreach (var i in Enumerable.Range(0, checks).Select(_ => random.Next(points.Length)).Concat(highest))
        {
            Agreement.WithNaive(naive, i, scores[i], set.Explain(i), (test, i));
        }
    }

    private static void CheckAll(double[][] points, ScoringOptions options, object context, double tolerance) =>
        Assert.All(
            NaiveScorer.ScoreAll(points, options).Zip(Scorers.Set(points, options).ScoreAll(threads: 1)),
            pair => Agreement.Close(pair.First.Score, pair.Second.Score, context, tolerance));

    private static double[][] Read(string name) =>
    [
        .. File.ReadLines(Path.Combine(AppContext.BaseDirectory, "Data", name)).Skip(1)
            .Select(line => Array.ConvertAll(line.Split(','), x => double.Parse(x, CultureInfo.InvariantCulture))),
    ];
}
