namespace Ldof.Web.Recording;

/// <summary>One column of a key around an incident: a copy of its points before, and those that come after.</summary>
internal sealed class Excerpt
{
    public const int PointsBefore = 200;
    public const int PointsAfter = 80;
    public const int MostBytes = (PointsBefore + MostBucketsSince) * Curve.BytesPerBucket;

    private const int MostBucketsSince = 256;

    private readonly Bucket[] _before;
    private readonly Curve _since = new(MostBucketsSince);

    // Let go of at the end, so that an old incident does not keep a forgotten key's ring alive.
    private KeySeries? _series;
    private int _left = PointsAfter;

    public Excerpt(KeySeries series, int column)
    {
        Column = column;
        Feature = series.FeatureOf(column);
        _before = series.Latest(column, PointsBefore);
        _series = series;
        series.Follow(this);
    }

    public int Column { get; }

    /// <summary>Null for the score.</summary>
    public string? Feature { get; }

    /// <summary>While it is set, there is no end to the points that are taken.</summary>
    public bool IsOpen { get; set; }

    public Bucket[] Read() => [.. _before, .. _since.Buckets];

    /// <returns>Whether it wants more.</returns>
    public bool TakeNewest()
    {
        _since.Add(_series!.Point(age: 0, Column));
        _left -= IsOpen ? 0 : 1;
        if (_left == 0)
        {
            _series = null;
        }

        return _series is not null;
    }

    public void Stop()
    {
        _series?.Unfollow(this);
        _series = null;
    }
}
