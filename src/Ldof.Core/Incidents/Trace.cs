using Ldof.Core.State;

namespace Ldof.Core.Incidents;

/// <summary>
/// A short history of one feature around an incident. To stay short it drops the points that show least.
/// </summary>
internal sealed class Trace
{
    /// <summary>So many of an incident's features have one.</summary>
    public const int MostFeatures = 3;

    /// <summary>The most points from before the incident.</summary>
    public const int MostPast = 45;

    private const int MostPoints = 60;

    /// <summary>Times are Unix milliseconds, and an expected value that is not known is NaN.</summary>
    private readonly List<(long Time, double Value, double Expected)> _points = [];

    public static long Milliseconds(long ticks) => (ticks - DateTime.UnixEpoch.Ticks) / TimeSpan.TicksPerMillisecond;

    public static Trace Load(StateReader state)
    {
        var trace = new Trace();
        Span<double> point = stackalloc double[3];
        for (var left = state.ReadNumber(MostPoints); left > 0; left--)
        {
            state.Read(point);
            trace.AddKnown((long)point[0], point[1], point[2]);
        }

        return trace;
    }

    /// <summary>Passes over a value that is not known, and one that is out of order.</summary>
    public void AddKnown(long time, double value, double expected = double.NaN)
    {
        // A time that is ahead of two that agree was wrong.
        if (_points is [.., var before, var last] && time < last.Time && time >= before.Time)
        {
            _points.RemoveAt(_points.Count - 1);
        }

        if (double.IsFinite(value) && (_points.Count == 0 || time >= _points[^1].Time))
        {
            _points.Add((time, value, expected));
        }

        if (_points.Count > MostPoints)
        {
            _points.RemoveAt(Enumerable.Range(1, MostPoints - 1).MinBy(AreaAt));
        }
    }

    public FeatureHistory ToHistory(string name) => new(
        name,
        [.. _points.Select(point => point.Time)],
        [.. _points.Select(point => point.Value)],
        [.. _points.Select(point => double.IsFinite(point.Expected) ? point.Expected : (double?)null)]);

    public void Save(StateWriter state)
    {
        state.Write(_points.Count);
        _points.ForEach(point => state.Write([point.Time, point.Value, point.Expected]));
    }

    /// <summary>Of the triangle that a chart would lose with this point.</summary>
    private double AreaAt(int index)
    {
        var (a, b, c) = (_points[index - 1], _points[index], _points[index + 1]);
        return Math.Abs(((b.Time - a.Time) * (c.Value - a.Value)) - ((c.Time - a.Time) * (b.Value - a.Value)));
    }
}
