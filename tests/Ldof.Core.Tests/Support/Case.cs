namespace Ldof.Core.Tests.Support;

/// <summary>One draw for a property test. A failure prints it, which is all it takes to run it again.</summary>
internal sealed record Case(Shape Shape, int Dimensions, int Window, int Seed, ScoringOptions Options)
{
    /// <summary>The same cases on every run, each shape in turn. A window is k plus a number in the range.</summary>
    public static IEnumerable<Case> Draw(int count, int seed, Range beyondK, int mostDimensions = 100)
    {
        var (random, shapes) = (new Random(seed), Enum.GetValues<Shape>());
        for (var i = 0; i < count; i++)
        {
            var options = new ScoringOptions
            {
                K = random.OneOf(2, 3, 5, 16, 31, 50, 70),
                Scale = random.OneOf(Enum.GetValues<ScaleKind>()),
                Distance = random.OneOf(DistanceKind.Squared, DistanceKind.Euclidean, DistanceKind.Manhattan),
                Method = random.OneOf(ScoreMethod.Ldof, ScoreMethod.Ldof, ScoreMethod.Blend, ScoreMethod.Knn),
            };
            var dimensions = 1 + random.Next(random.OneOf(2, 4, 10, 10, mostDimensions));
            var window = options.K + random.Next(beyondK.Start.Value, beyondK.End.Value);
            yield return new Case(shapes[i % shapes.Length], dimensions, window, random.Next(), options);
        }
    }

    public double[][] Points(int count) => Shapes.Make(Shape, count, Dimensions, Seed);
}
