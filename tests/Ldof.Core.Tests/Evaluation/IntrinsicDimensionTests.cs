using Ldof.Core.Evaluation;

namespace Ldof.Core.Tests.Evaluation;

public class IntrinsicDimensionTests
{
    private readonly Random _random = new(7);

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(5)]
    public void A_flat_sheet_among_twelve_features_has_its_own_dimension(int dimension)
    {
        var points = Enumerable.Range(0, 600)
            .Select(_ => Uniform(dimension))
            .Select(free => Enumerable.Range(0, 12).Select(j => (free[j % dimension] * (j + 1)) + j).ToArray());

        Assert.InRange(Estimate(points)!.Value, 0.8 * dimension, 1.15 * dimension);
    }

    [Fact]
    public void A_curve_has_one_dimension()
    {
        var helix = Uniform(500).Select(t => new[] { Math.Cos(20 * t), Math.Sin(20 * t), t });

        Assert.InRange(Estimate(helix)!.Value, 1, 1.15);
    }

    [Fact]
    public void Units_duplicates_and_constant_features_change_nothing()
    {
        var points = Enumerable.Range(0, 300).Select(_ => Uniform(3)).ToList();
        var disguised = points.Concat(points).Select(point => new[] { point[0] * 1e6, point[1], point[2], 42 });

        Assert.Equal(Estimate(points)!.Value, Estimate(disguised)!.Value, 1e-9);
    }

    [Fact]
    public void A_few_repeated_values_give_no_estimate()
    {
        Assert.Null(Estimate(Enumerable.Range(0, 500).Select(row => new[] { row % 3.0 })));
    }

    private static double? Estimate(IEnumerable<double[]> points) =>
        IntrinsicDimension.Estimate(points, ScaleKind.Robust);

    private double[] Uniform(int count) => [.. Enumerable.Range(0, count).Select(_ => _random.NextDouble())];
}
