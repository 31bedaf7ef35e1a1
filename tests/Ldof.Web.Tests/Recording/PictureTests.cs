using Ldof.Web.Recording;
using Ldof.Web.Tests.Support;

namespace Ldof.Web.Tests.Recording;

public class PictureTests
{
    [Fact]
    public void One_feature_is_drawn_in_order_of_arrival()
    {
        var picture = Picture.Of(Scenes.Spike(1));

        var axis = Assert.Single(picture.Axes);
        Assert.Equal(99, picture.Event[0]);
        Assert.Equal(105, axis.Origin + (picture.Event[1] * axis.Scale), 1e-4);
    }

    [Fact]
    public void Two_features_are_the_axes_whichever_drove_the_alert()
    {
        var scene = Scenes.Spike(2);

        var picture = Picture.Of(scene);

        Assert.Equal("f2", scene.Alert.Features[0].Name);
        Assert.Equal(["f1", "f2"], picture.Axes.Select(axis => axis.Name));
        Assert.Equal(205, picture.Axes[1].Origin + (picture.Event[1] * picture.Axes[1].Scale), 1e-4);
    }

    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(100)]
    public void The_score_can_be_read_off_the_picture(int features)
    {
        var scene = Scenes.Spike(features);

        var picture = Picture.Of(scene);

        var toNeighbours = SquaredDistances(picture.Neighbours, picture.Event);
        var aroundCentroid = SquaredDistances(picture.Neighbours, [0, 0]);
        Assert.Equal(1, toNeighbours.Average() / scene.Alert.KnnDistance, 1e-5);
        Assert.Equal(1, 2 * aroundCentroid.Sum() / (Scenes.K - 1) / scene.Alert.InnerDistance, 1e-5);
        Assert.True(toNeighbours.Max() < SquaredDistances(picture.Others, picture.Event).Min());
        Assert.Equal(2 * (100 - 1 - Scenes.K), picture.Others.Length);
    }

    [Fact]
    public void A_large_window_is_sampled_in_every_phase_of_a_cycle()
    {
        double[] rows = [.. Enumerable.Range(0, (10 * Picture.MostOthers) - 1).Select(i => i % 10), 50];

        var others = Picture.Of(Scenes.LastOf(rows, 1)).Others.Chunk(2).ToArray();

        Assert.InRange(others.Length, Picture.MostOthers - Scenes.K - 1, Picture.MostOthers);
        Assert.Equal(10, others.DistinctBy(point => point[1]).Count());
    }

    [Theory]
    [InlineData(1, 4, 5)]
    [InlineData(2, 4, 5)]
    [InlineData(3, 4, 5)]
    [InlineData(3, 4, 4)]
    [InlineData(3, -1e150, 1e150)]
    public void A_flat_line_gives_finite_coordinates(int features, double level, double last)
    {
        double[] rows = [.. Enumerable.Repeat(level, (30 * features) - 1), last];

        var picture = Picture.Of(Scenes.LastOf(rows, features));

        Assert.All([.. picture.Event, .. picture.Neighbours, .. picture.Others], c => Assert.True(float.IsFinite(c)));
    }

    private static double[] SquaredDistances(float[] points, float[] from) =>
        [.. points.Chunk(2).Select(p => Math.Pow(p[0] - from[0], 2) + Math.Pow(p[1] - from[1], 2))];
}
