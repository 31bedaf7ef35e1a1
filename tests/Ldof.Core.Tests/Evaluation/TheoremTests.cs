using Ldof.Core.Evaluation;
using Ldof.Core.Scoring;

namespace Ldof.Core.Tests.Evaluation;

/// <summary>The paper's two theorems, on the centre points of many independent uniform clouds.</summary>
public class TheoremTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(5)]
    public void Theorem_1_LDOF_tends_to_one_half_inside_a_uniform_cloud(int dimension)
    {
        int[] ks = [5, 25, 125];

        var errors = Array.ConvertAll(ks, k => CentreScores(dimension, k, 100).Average(ldof => Math.Abs(ldof - 0.5)));

        Assert.True(errors[1] < errors[0] / 2 && errors[2] < errors[1] / 2, string.Join(", ", errors));
        Assert.InRange(errors[2], 0, 0.01);
    }

    /// <summary>The bound allows most points to pass unless k is in the hundreds.</summary>
    [Theory]
    [InlineData(2, 1000)]
    [InlineData(5, 500)]
    [InlineData(10, 350)]
    public void Theorem_2_false_detections_stay_under_a_bound_of_less_than_one_in_a_hundred(int dimension, int k)
    {
        var bound = FalseDetection.Bound(k, dimension, threshold: 1);

        Assert.InRange(bound, 0.005, 0.01);
        Assert.InRange(CentreScores(dimension, k, 200).Average(ldof => ldof > 1 ? 1.0 : 0), 0, bound);
    }

    [Fact]
    public void Theorem_2_false_detections_fall_exponentially_with_k()
    {
        int[] ks = [10, 25, 40];

        var shares = Array.ConvertAll(ks, k => CentreScores(2, k, 2000).Average(ldof => ldof > 0.55 ? 1.0 : 0));

        Assert.InRange(shares[0], 0.1, 0.25);
        Assert.InRange(shares[1], shares[0] / 10, shares[0] / 3);
        Assert.InRange(shares[2], shares[1] / 10, shares[1] / 3);
    }

    [Fact]
    public void The_bound_follows_the_formula_of_the_paper()
    {
        // a = (2/25) (1/2)^2 (1/2)^2 = 1/200
        Assert.Equal(Math.Exp(-1), FalseDetection.Bound(k: 202, dimension: 2, threshold: 1), 1e-12);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.2)]
    [InlineData(0.5)]
    public void The_bound_promises_nothing_up_to_one_half(double threshold)
    {
        Assert.Equal(1, FalseDetection.Bound(k: 50, dimension: 3, threshold));
    }

    /// <summary>A ball has no corners, so around its centre the cloud is uniform as far as any neighbour.</summary>
    private static double[] CentreScores(int dimension, int k, int clouds)
    {
        var random = new Random(2009);
        var options = new ScoringOptions { K = k, Scale = ScaleKind.None };
        return
        [
            .. from cloud in Enumerable.Range(0, clouds)
               let around = Enumerable.Range(0, 3 * k).SelectMany(_ => InUnitBall(random, dimension))
               select new PointSet([.. new double[dimension], .. around], dimension, options).Score(0).Score,
        ];
    }

    private static IEnumerable<double> InUnitBall(Random random, int dimension)
    {
        var direction = Enumerable.Range(0, dimension)
            .Select(_ => Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(Math.Tau * random.NextDouble()))
            .ToArray();
        var stretch = Math.Pow(random.NextDouble(), 1.0 / dimension) / Math.Sqrt(direction.Sum(x => x * x));
        return direction.Select(x => x * stretch);
    }
}
