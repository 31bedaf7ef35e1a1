using System.Runtime.InteropServices;

namespace Ldof.Web.Recording;

/// <summary>One number over time, in bounded room. Buckets double in width as points come, and keep extremes.</summary>
internal sealed class Curve(int mostBuckets)
{
    public const int BytesPerBucket = 6 * sizeof(double);

    private readonly List<Bucket> _buckets = [];
    private int _mostBuckets = mostBuckets;
    private long _pointsPerBucket = 1;
    private long _points;

    public ReadOnlySpan<Bucket> Buckets => CollectionsMarshal.AsSpan(_buckets);

    public void Add(in Bucket point)
    {
        // The width is a power of two.
        if ((_points++ & (_pointsPerBucket - 1)) != 0)
        {
            _buckets[^1] = _buckets[^1].Join(point);
            return;
        }

        if (_buckets.Count == _mostBuckets)
        {
            Halve();
        }

        _buckets.Add(point);
    }

    /// <param name="most">An even number, as at the start, so that a full curve halves into whole buckets.</param>
    public void Limit(int most)
    {
        _mostBuckets = most;
        while (_buckets.Count > most)
        {
            Halve();
        }

        _buckets.Capacity = Math.Min(_buckets.Capacity, most);
    }

    private void Halve()
    {
        var count = _buckets.Count;
        for (var i = 0; i < count; i += 2)
        {
            _buckets[i / 2] = i + 1 < count ? _buckets[i].Join(_buckets[i + 1]) : _buckets[i];
        }

        CollectionsMarshal.SetCount(_buckets, (count + 1) / 2);
        _pointsPerBucket *= 2;
    }
}

/// <summary>One or more points in a row, at the place of the first. NaN stands for an unknown number.</summary>
/// <param name="Usual">What the monitor expected.</param>
/// <param name="Floor">With <paramref name="Ceiling"/>, what a value had to leave to alert; or infinite.</param>
internal readonly record struct Bucket(
    double At, double Low, double High, double Usual, double Floor = double.NaN, double Ceiling = double.NaN)
{
    public Bucket Join(in Bucket later) => new(
        At, double.MinNumber(Low, later.Low), double.MaxNumber(High, later.High), Usual,
        double.MinNumber(Floor, later.Floor), double.MaxNumber(Ceiling, later.Ceiling));
}
