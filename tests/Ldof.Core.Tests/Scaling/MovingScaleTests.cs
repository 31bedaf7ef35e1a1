using Ldof.Core.Tests.Support;
using Ldof.Testing;

namespace Ldof.Core.Tests.Scaling;

public sealed class MovingScaleTests
{
    [Fact]
    public void The_robust_scale_equals_that_from_a_sort_after_every_event()
    {
        var options = new ScoringOptions { K = 2 };
        foreach (var test in Case.Draw(26, seed: 61, beyondK: 1..250))
        {
            var points = (test with { Dimensions = 1 }).Points(5 * test.Window);
            Scorers.Stream(points, test.Window, options, (i, view) => Agreement.Close(
                new NaiveMetric(points[(i + 1 - view.Count)..(i + 1)], options).Scales[0],
                view.Space.Scales.Divisors[0],
                test,
                tolerance: 1e-13));
        }
    }
}
