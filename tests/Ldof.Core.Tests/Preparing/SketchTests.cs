using Ldof.Core.Preparing.History;
using Ldof.Core.Preparing.Intervals;
using Ldof.Core.State;

namespace Ldof.Core.Tests.Preparing;

public sealed class SketchTests
{
    private static readonly Dictionary<string, Func<Random, double>> Shapes = new()
    {
        ["narrow"] = random => 1000 + random.NextDouble(),
        ["heavy tail"] = random => 80 / Math.Pow(1 - random.NextDouble(), 1.5),
        ["both signs"] = random => Math.Tan(3 * (random.NextDouble() - 0.3)),
        ["two peaks"] = random => random.Next(20) == 0 ? 5000 + random.Next(100) : random.NextDouble(),
        ["18 powers of ten"] = random => Math.Pow(10, 18 * random.NextDouble()),
    };

    public static TheoryData<string> ShapeNames => [.. Shapes.Keys];

    [Theory]
    [MemberData(nameof(ShapeNames))]
    public void Quantiles_are_exact_for_few_values_and_within_two_percent_for_many(string shape)
    {
        foreach (var count in new[] { 1, 2, QuantileSketch.ExactValues, 300, 5000, 200_000 })
        {
            var random = new Random(count);
            var values = Enumerable.Range(0, count).Select(_ => Shapes[shape](random)).ToList();
            var sketch = new QuantileSketch();
            values.ForEach(sketch.Add);
            values.Sort();
            foreach (var percent in new[] { 50, 90, 95, 99 })
            {
                var (rank, rest) = Math.DivRem((count - 1) * percent, 100);
                var exact = values[rank] + (rest == 0 ? 0 : (values[rank + 1] - values[rank]) * rest / 100);
                var tolerance = count <= QuantileSketch.ExactValues ? 1e-12 : 0.02;
                Assert.Equal(exact, sketch.Result($"p{percent}")!.Value, Math.Abs(exact) * tolerance);
            }
        }
    }

    [Fact]
    public void Numbers_of_every_size_fit_a_bounded_histogram()
    {
        var random = new Random(2);
        var sketch = new QuantileSketch();
        for (var i = 0; i < 1_000_000; i++)
        {
            sketch.Add(Math.ScaleB((2 * random.NextDouble()) - 1, random.Next(-1074, 1024)));
        }

        Assert.InRange(sketch.Size, 1, 3 * QuantileSketch.MostBuckets);
        Assert.InRange(Math.Log2(sketch.Result("p90")!.Value), 590, 615);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void Distinct_is_exact_for_few_values_and_within_two_percent_for_many(int seed)
    {
        var counter = new DistinctCounter();
        var nextCheck = 1;
        for (var count = 1; count <= 2_000_000; count++)
        {
            counter.Add((seed * 1e9) + count);
            counter.Add((seed * 1e9) + 1);
            if (count == nextCheck)
            {
                var tolerance = count <= DistinctCounter.ExactValues ? 0 : 0.02 * count;
                Assert.Equal(count, counter.Result("distinct")!.Value, tolerance);
                nextCheck += 1 + (count / 4);
            }
        }

        Assert.InRange(counter.Save(whole: true).Length, 1, 66_000);
    }

    [Fact]
    public void A_constant_has_a_constant_average()
    {
        var totals = new Totals();
        for (var i = 0; i < 1000; i++)
        {
            totals.Add(0.1);
            Assert.Equal(0.1, totals.Result("avg"));
        }
    }

    [Theory]
    [InlineData("rarity")]
    [InlineData("distinct")]
    [InlineData("p95")]
    public void A_checkpoint_costs_the_new_values_and_restores_the_same_state(string function)
    {
        LoggedState Create() => function switch
        {
            "rarity" => new Rarity(5000),
            "distinct" => new DistinctCounter(),
            _ => new QuantileSketch(),
        };

        var random = new Random(3);
        var state = Create();
        List<byte[]> saves = [];
        foreach (var count in new[] { 100, 10, 1000, 900, 10, 100_000, 10, 0 })
        {
            for (var i = 0; i < count; i++)
            {
                state.Add(Math.Exp(10 * random.NextDouble()));
            }

            saves.Add(state.Save(whole: false));
            Assert.InRange(saves[^1].Length, 1, 10 + Math.Min(17 * count, 66_000));
        }

        Assert.Equal(state.Save(whole: true), Create().Loaded(saves).Save(whole: true));
    }
}
