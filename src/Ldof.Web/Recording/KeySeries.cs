using System.Runtime.CompilerServices;
using Ldof.Core;
using Ldof.Core.Batches;
using Ldof.Core.Numerics;

namespace Ldof.Web.Recording;

/// <summary>A key has a window in each partition that it comes in, and so a series in each.</summary>
internal readonly record struct SeriesName(string Source, int? Partition, string? Key)
{
    public static SeriesName Of(DetectorPartition partition, string? key) =>
        new(partition.SourceAt(0).Name, partition.Number, key);

    public override int GetHashCode() => (Key?.GetHashCode() ?? 0) + (Partition ?? 0);
}

/// <summary>One key's latest points, in a ring. Column 0 is the score, and the features follow.</summary>
internal sealed class KeySeries
{
    public const int FewestPoints = 16;
    public const int MostPoints = 512;

    /// <summary>Bounds the columns of a key's history. An incident can still show any other.</summary>
    private const int MostColumnsShown = 17;

    private const int BandWidth = 3;

    private readonly int _width;
    private readonly Curve[] _whole;
    private List<Excerpt>? _excerpts;

    // A row is the place, the columns, and under the monitor each feature's expected value and band.
    private double[] _rows = [];
    private int _next;
    private double _latest;

    /// <param name="keepsWhole">Whether to also keep an outline of all its points, for a report.</param>
    public KeySeries(SeriesName name, FeatureLayout layout, bool isTimed, bool hasBands, bool keepsWhole)
    {
        Name = name;
        Layout = layout;
        IsTimed = isTimed;
        _width = 2 + (layout.Count * (hasBands ? 1 + BandWidth : 1));
        _whole = keepsWhole ? [.. Enumerable.Range(0, ColumnsShown).Select(_ => new Curve(2 * FewestPoints))] : [];
        Resize(FewestPoints);
    }

    public long Number { get; init; }

    public SeriesName Name { get; }

    public FeatureLayout Layout { get; }

    public bool IsTimed { get; }

    public int Count { get; private set; }

    public int Capacity { get; private set; }

    /// <summary>Set by each point, and cleared by whoever looks for idle keys.</summary>
    public bool WasActive { get; set; }

    public int ColumnsShown => Math.Min(1 + Layout.Count, MostColumnsShown);

    /// <summary>Roughly the memory that it holds on to.</summary>
    public long Bytes { get; private set; }

    [MethodImpl(Hot.Inline)]
    public void Add(Place place, double score, ReadOnlySpan<double> values, ReadOnlySpan<Band> bands)
    {
        // Times and offsets cannot share an axis.
        _latest = place.IsTime == IsTimed ? place.At : _latest;
        var row = _rows.AsSpan(_next * _width, _width);
        row[0] = _latest;
        row[1] = score;
        for (var j = 0; j < values.Length; j++)
        {
            row[2 + j] = values[j];
        }

        var rest = row[(2 + values.Length)..];
        if (bands.IsEmpty)
        {
            rest.Fill(double.NaN);
        }

        // A shingle's newest event comes last.
        for (int at = rest.Length, j = bands.Length - 1; at > 0 && j >= 0; at -= BandWidth, j--)
        {
            (rest[at - 3], rest[at - 2], rest[at - 1]) = (bands[j].Expected, bands[j].Low, bands[j].High);
        }

        _next = (_next + 1) & (Capacity - 1);
        Count = Math.Min(Count + 1, Capacity);
        WasActive = true;
        if (_whole.Length > 0 || _excerpts is not null)
        {
            PassOn();
        }
    }

    /// <param name="age">0 for the newest point.</param>
    public Bucket Point(int age, int column)
    {
        var row = RowOf(age);
        var (value, at) = (row[1 + column], 2 + Layout.Count + (BandWidth * (column - 1)));
        return column > 0 && at < _width
            ? new Bucket(row[0], value, value, row[at], row[at + 1], row[at + 2])
            : new Bucket(row[0], value, value, double.NaN);
    }

    /// <summary>Null for the score.</summary>
    public string? FeatureOf(int column) => column == 0 ? null : Layout.Names[column - 1];

    /// <summary>Oldest first.</summary>
    public Bucket[] Latest(int column, int most)
    {
        var points = new Bucket[Math.Min(most, Count)];
        for (var age = 0; age < points.Length; age++)
        {
            points[^(age + 1)] = Point(age, column);
        }

        return points;
    }

    /// <summary>All that is known of a column that is shown.</summary>
    public Bucket[] History(int column) => _whole.Length > 0 ? [.. _whole[column].Buckets] : Latest(column, Count);

    public void Follow(Excerpt excerpt) => (_excerpts ??= []).Add(excerpt);

    public void Unfollow(Excerpt excerpt) => _excerpts?.Remove(excerpt);

    public void StopExcerpts() => _excerpts?.ToList().ForEach(excerpt => excerpt.Stop());

    /// <param name="capacity">A power of two.</param>
    public void Resize(int capacity)
    {
        var rows = new double[capacity * _width];
        var count = Math.Min(Count, capacity);
        for (var age = 0; age < count; age++)
        {
            RowOf(age).CopyTo(rows.AsSpan((count - 1 - age) * _width));
        }

        _rows = rows;
        _next = count & (capacity - 1);
        Count = count;
        Capacity = capacity;
        var bytesPerPoint = (sizeof(double) * _width) + (2 * Curve.BytesPerBucket * _whole.Length);
        Bytes = 300 + (2 * Name.Key?.Length ?? 0) + (16 * Layout.Count) + (100 * _whole.Length)
            + ((long)capacity * bytesPerPoint);
        foreach (var curve in _whole)
        {
            curve.Limit(2 * capacity);
        }
    }

    private ReadOnlySpan<double> RowOf(int age) => _rows.AsSpan(((_next - 1 - age) & (Capacity - 1)) * _width, _width);

    [MethodImpl(Hot.Path)]
    private void PassOn()
    {
        for (var column = 0; column < _whole.Length; column++)
        {
            _whole[column].Add(Point(age: 0, column));
        }

        for (var i = (_excerpts?.Count ?? 0) - 1; i >= 0; i--)
        {
            if (!_excerpts![i].TakeNewest())
            {
                _excerpts.RemoveAt(i);
            }
        }

        if (_excerpts is [])
        {
            _excerpts = null;
        }
    }
}
