using Ldof.Core.Tests.Support;

namespace Ldof.Core.Tests.Scoring;

public sealed class ExtremeValueTests
{
    private static readonly double[] Extremes =
    [
        0, -0.0, 1, 1e160, 1e-160, 1e300, 1e-300, 1e308, -1e308, 1e-310,
        double.MaxValue, double.MinValue, double.Epsilon,
    ];

    [Theory]
    [InlineData(-1000)]
    [InlineData(-530)]
    [InlineData(-100)]
    [InlineData(100)]
    [InlineData(530)]
    [InlineData(1021)]
    public void Scores_do_not_depend_on_the_magnitude_of_the_data(int exponent)
    {
        var random = new Random(exponent);
        var points = Enumerable.Range(0, 90).Select(_ => new[] { 2.6 * random.Normal(), random.Normal() }).ToArray();
        var magnified = Array.ConvertAll(points, point => Array.ConvertAll(point, x => Math.ScaleB(x, exponent)));
        foreach (var options in EveryOption().Where(options => options.Method != ScoreMethod.Knn))
        {
            var pairs = Scorers.Set(points, options).ScoreAll(1).Zip(Scorers.Set(magnified, options).ScoreAll(1));
            Assert.All(pairs, pair => Agreement.Close(pair.First.Score, pair.Second.Score, options));
        }
    }

    [Fact]
    public void Any_mixture_of_extremes_gives_finite_scores_and_explanations_on_every_path()
    {
        var random = new Random(21);
        foreach (var options in EveryOption().SelectMany(options => Enumerable.Repeat(options, 4)))
        {
            var (dimensions, palette) = (random.Next(1, 4), random.GetItems(Extremes, random.Next(2, 6)));
            double Value() => palette[random.Next(palette.Length)] * (random.Next(3) == 0 ? random.NextDouble() : 1);
            var points = Enumerable.Range(0, 50 * dimensions).Select(_ => Value()).Chunk(dimensions).ToArray();

            var set = Scorers.Set(points[^30..], options);
            var scores = set.ScoreAll(threads: 1);
            foreach (var (i, score) in scores.Index())
            {
                var why = set.Explain(i);
                double[] numbers = [score.Score, score.KnnDistance, score.InnerDistance, .. why.Shares, .. why.Scales];
                Assert.True(numbers.All(n => double.IsFinite(n) && n >= 0), $"{options}");
                Assert.True(why.Expected.All(double.IsFinite), $"{options}");
                Assert.Equal(1, why.Shares.Sum(), 1e-12);
            }

            if (options.Method != ScoreMethod.Lof && options.Distance != DistanceKind.Mahalanobis)
            {
                Assert.Equal(scores[^1], Scorers.Arrivals(points, 30, options)[^1]);
            }
        }
    }

    [Fact]
    public void A_score_beyond_the_range_of_a_double_is_the_largest_double()
    {
        double[][] points = [.. Shapes.Make(Shape.Noise, 100, 1, seed: 22), [1e308]];
        Assert.Equal(double.MaxValue, Scorers.Restored(points, new ScoringOptions()).Score);
    }

    [Fact]
    public void A_glitch_that_shrinks_all_other_distances_below_the_range_of_a_double_changes_no_other_score()
    {
        var points = Shapes.Make(Shape.Noise, 100, 1, seed: 23);
        var options = new ScoringOptions { Scale = ScaleKind.Standard };
        Agreement.Close(Scorers.Restored(points, options).Score, Scorers.Restored([[1e300], .. points], options).Score);
    }

    private static IEnumerable<ScoringOptions> EveryOption() =>
        from scale in Enum.GetValues<ScaleKind>()
        from distance in Enum.GetValues<DistanceKind>()
        from method in Enum.GetValues<ScoreMethod>()
        select new ScoringOptions { K = 5, Scale = scale, Distance = distance, Method = method };
}
