using Ldof.Core.Numerics;
using Ldof.Core.Scoring;

namespace Ldof.Web.Recording;

/// <summary>
/// Puts scaled points on a plane, with the neighbours' centroid at the origin. One feature is drawn against its order
/// of arrival, and two against each other. More are folded: x is the way from the centroid towards the event, and y
/// the distance from that line. By Pythagoras, every point then keeps its true Euclidean distance both to the event
/// and to the centroid, so the neighbours are still the nearest points. No linear projection can promise that.
/// </summary>
internal sealed class Projection
{
    // Far enough to be off any picture, and near enough for sums of squares to stay finite.
    private const double Farthest = 1e30;

    private readonly IPoints _points;
    private readonly Explanation _explanation;
    private readonly bool _showsFeatures;
    private readonly double[] _towardsEvent;
    private readonly double[] _upwards;

    public Projection(in AlertScene scene)
    {
        _points = scene.Points;
        _explanation = scene.Explanation;
        _showsFeatures = ShowsFeatures(scene);
        _towardsEvent = Offset(scene.Position);
        var length = Math.Sqrt(_towardsEvent.Sum(x => x * x));
        _towardsEvent = [.. _towardsEvent.Select(x => length > 0 ? x / length : 0)];

        // Folding loses the side of the line. Any fixed direction across it gives points a side again, and one taken
        // from the data unfolds flat data exactly.
        _upwards = _explanation.Neighbours.Take(8).Select(Across).MaxBy(across => across.Sum(x => x * x))
            ?? _towardsEvent;
    }

    public static bool ShowsFeatures(in AlertScene scene) =>
        scene.Points.Dimensions <= 2 && scene.Alert.Features.Count == scene.Points.Dimensions;

    public float[] Place(ReadOnlySpan<int> positions)
    {
        var places = new float[2 * positions.Length];
        for (var i = 0; i < positions.Length; i++)
        {
            var point = _points[positions[i]];
            var (x, y) = !_showsFeatures ? Fold(point)
                : point.Length == 1 ? (positions[i], Scaled(point, 0))
                : (Scaled(point, 0), Scaled(point, 1));
            places[2 * i] = (float)x;
            places[(2 * i) + 1] = (float)y;
        }

        return places;
    }

    private (double X, double Y) Fold(ReadOnlySpan<double> point)
    {
        double along = 0, squared = 0, side = 0;
        for (var j = 0; j < point.Length; j++)
        {
            var offset = Scaled(point, j);
            along += offset * _towardsEvent[j];
            squared += offset * offset;
            side += offset * _upwards[j];
        }

        return (along, Math.CopySign(Math.Sqrt(Math.Max(0, squared - (along * along))), side));
    }

    private double[] Across(int position)
    {
        var offset = Offset(position);
        var along = offset.Zip(_towardsEvent, (x, unit) => x * unit).Sum();
        return [.. offset.Zip(_towardsEvent, (x, unit) => x - (along * unit))];
    }

    private double[] Offset(int position) =>
        [.. Enumerable.Range(0, _points.Dimensions).Select(j => Scaled(_points[position], j))];

    private double Scaled(ReadOnlySpan<double> point, int feature)
    {
        var scale = _explanation.Scales[feature];
        return scale > 0
            ? Math.Clamp((point[feature] - _explanation.Expected[feature]) / scale, -Farthest, Farthest)
            : 0;
    }
}
