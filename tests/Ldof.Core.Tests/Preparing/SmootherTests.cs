using Ldof.Core.Preparing;

namespace Ldof.Core.Tests.Preparing;

public sealed class SmootherTests
{
    [Fact]
    public void A_glitch_is_forgotten_and_a_flat_line_is_exactly_flat_again()
    {
        var smoother = new Smoother(features: 1, span: 5);

        var means = Enumerable.Range(0, 60).Select(i => smoother.Next([i == 30 ? 1e30 : 0.1])[0]).ToList();

        Assert.Equal(Enumerable.Range(30, 20), Enumerable.Range(0, 60).Where(i => means[i] != 0.1));
    }

    [Fact]
    public void The_largest_numbers_stay_finite()
    {
        var smoother = new Smoother(features: 1, span: 5);

        var means =
            Enumerable.Range(0, 60).Select(i => smoother.Next([i % 7 == 0 ? double.MinValue : double.MaxValue])[0]);

        Assert.All(means, mean => Assert.True(double.IsFinite(mean)));
    }
}
