using Ldof.Core.Tests.Support;
using Ldof.Testing;

namespace Ldof.Core.Tests.Scoring;

public sealed class ExplainerTests
{
    [Fact]
    public void Expected_is_the_centroid_and_shares_split_the_scaled_squared_distance_to_it()
    {
        var (points, options) = (Shapes.Make(Shape.Clusters, 200, 5, seed: 31), new ScoringOptions { K = 12 });
        var (why, naive) = (Scorers.Set(points, options).Explain(77), new NaiveSet(points, options));

        var centroid = Enumerable.Range(0, 5).Select(j => naive.Neighbours(77).Average(x => points[x][j])).ToArray();
        var parts = centroid.Select((c, j) => Math.Pow((points[77][j] - c) / naive.Metric.Scales[j], 2)).ToArray();
        Assert.All(centroid.Zip(why.Expected), pair => Agreement.Close(pair.First, pair.Second));
        Assert.All(parts.Zip(why.Shares), pair => Agreement.Close(pair.First / parts.Sum(), pair.Second));
    }

    [Theory]
    [InlineData(ScaleKind.Robust)]
    [InlineData(ScaleKind.None)]
    internal void A_constant_feature_is_expected_exactly_and_has_no_share(ScaleKind scale)
    {
        double[][] points = [.. Enumerable.Repeat<double[]>([0.1, 1], 20), [0.1, 2]];
        var why = Scorers.Set(points, new ScoringOptions { K = 7, Scale = scale }).Explain(20);

        Assert.Equal([0.1, 1], why.Expected);
        Assert.Equal([0, 1], why.Shares);
        Assert.Equal(0, why.Scales[0]);
    }

    [Fact]
    public void A_point_on_the_centroid_shares_evenly_among_the_features_that_vary()
    {
        double[][] points = [[-1, 5, -2], [1, 5, 2], [0, 5, 0]];
        Assert.Equal([0.5, 0, 0.5], Scorers.Set(points, new ScoringOptions { K = 2 }).Explain(2).Shares);
    }
}
