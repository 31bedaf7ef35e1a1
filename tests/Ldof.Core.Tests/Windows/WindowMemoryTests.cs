using Ldof.Core.Scoring;
using Ldof.Core.Tests.Support;
using Ldof.Core.Windows;

namespace Ldof.Core.Tests.Windows;

/// <summary>Runs alone, as it weighs the whole heap.</summary>
[Collection(nameof(WindowMemoryTests))]
[CollectionDefinition(nameof(WindowMemoryTests), DisableParallelization = true)]
public sealed class WindowMemoryTests
{
    private static readonly ScoringOptions Options = new();

    [Theory]
    [InlineData(Shape.Clusters, ScaleKind.Robust, DistanceKind.Squared, ScoreMethod.Ldof)]
    [InlineData(Shape.Grid, ScaleKind.Standard, DistanceKind.Euclidean, ScoreMethod.Blend)]
    [InlineData(Shape.MostlyIdentical, ScaleKind.Robust, DistanceKind.Manhattan, ScoreMethod.Ldof)]
    internal void A_full_window_allocates_nothing_for_an_event(
        Shape shape, ScaleKind scale, DistanceKind distance, ScoreMethod method)
    {
        var options = new ScoringOptions { Scale = scale, Distance = distance, Method = method };

        // The same round over and over, so that the first rounds have met whatever makes a buffer grow.
        var round = Shapes.Make(shape, 1500, 8, seed: 111);
        double[][] points = [.. round, .. round, .. round, .. round];
        var (scorer, before, after) = (new ArrivalScorer(options), 0L, 0L);
        Scorers.Stream(points, 1000, options, (i, view) =>
        {
            scorer.Score(view);
            after = GC.GetAllocatedBytesForCurrentThread();
            before = i < 3 * round.Length ? after : before;
        });

        Assert.Equal(0, after - before);
    }

    [Fact]
    public void A_window_with_one_event_is_tiny() =>
        Assert.InRange(BytesEach(5000, () => Fed(8, 1000, events: 1)), 64, 450);

    [Theory]
    [InlineData(1, 1000)]
    [InlineData(8, 1000)]
    [InlineData(8, 200)]
    [InlineData(32, 1000)]
    [InlineData(3, 10_000)]
    public void A_full_window_takes_about_twice_its_doubles_and_what_it_says_it_will(int dimensions, int size)
    {
        var bytes = BytesEach(2 + (300_000 / size / dimensions), () => Fed(dimensions, size, 2 * size));

        Assert.InRange(bytes / (8.0 * dimensions * size), 1.5, 2.25);
        Assert.InRange(bytes / PointWindow.BytesFor(dimensions, size, Options), 0.85, 1.05);
    }

    [Fact]
    public void A_burst_of_views_in_flight_leaves_no_large_ring_behind() =>
        Assert.InRange(BytesEach(20, () => Fed(8, 1000, events: 3000, release: false)) / (8.0 * 8 * 1000), 1.5, 2.4);

    [Fact]
    public void A_window_that_has_emptied_gives_its_memory_back()
    {
        var bytes = BytesEach(10, () =>
        {
            var window = Fed(8, 20_000, events: 20_000);
            Feed(window, size: 100, events: 10, release: true);
            return window;
        });

        Assert.InRange(bytes, 6400, 40_000);
    }

    /// <summary>What letting go of them frees. While they are made, the shared pools grow and shrink as well.</summary>
    private static double BytesEach(int count, Func<PointWindow> make)
    {
        var windows = Enumerable.Range(0, count).Select(_ => make()).ToArray();
        var with = GC.GetTotalMemory(forceFullCollection: true);
        Array.Clear(windows);
        return (double)(with - GC.GetTotalMemory(forceFullCollection: true)) / count;
    }

    private static PointWindow Fed(int dimensions, int size, int events, bool release = true)
    {
        var window = new PointWindow(dimensions, Options, size);
        Feed(window, size, events, release);
        return window;
    }

    private static void Feed(PointWindow window, int size, int events, bool release)
    {
        var arena = new ViewArena();
        foreach (var point in Shapes.Make(Shape.Noise, events, window.Dimensions, seed: 112))
        {
            window.Append(point);
            window.DropBefore(window.End - size);
            if (window.Count > Options.K && window.View(window.Start, arena) is var view && release)
            {
                view.Release();
                arena.Reset();
            }
        }
    }
}
