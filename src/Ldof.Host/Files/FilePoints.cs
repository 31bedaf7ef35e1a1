using Ldof.Core;
using Ldof.Core.Streaming;
using Ldof.Core.Streaming.Keys;
using Ldof.Core.Streaming.Points;
using Ldof.Formats.Events;

namespace Ldof.Host.Files;

/// <summary>A whole file as one set of points, with the way back from each point to its row.</summary>
internal sealed class FilePoints
{
    private readonly List<(DecodedRows Rows, int Index)> _origins;
    private readonly Dictionary<Track, PointMaker> _makers = [];
    private readonly StreamOptions _options;

    /// <summary>Null when a point does not depend on the rows before it.</summary>
    private readonly KeyTable? _keys;

    /// <summary>Rows that turn out to be unusable get their rejection here.</summary>
    public FilePoints(DecodedRows[] file, StreamOptions options, bool fillsMissing)
    {
        _options = options;
        _keys = fillsMissing || options.Points != new PointOptions()
            ? new(options with { MaxKeys = int.MaxValue }, fillsMissing)
            : null;
        (Layout, var count) = CommonestLayout(file);
        var dimensions = options.Points.Dimensions(Layout.Count);
        Dimensions = dimensions <= Limits.Features && dimensions * count <= Array.MaxLength
            ? (int)dimensions
            : throw new LdofException($"{count} points of {dimensions} numbers are more than 'ldof score' can hold. "
                + "Use fewer, or 'ldof replay'.");
        Values = new double[count * Dimensions];
        _origins = new(count);
        foreach (var rows in file)
        {
            for (var i = 0; i < rows.Events.Length; i++)
            {
                Add(rows, i);
            }
        }

        Values = Count == count ? Values : Values[..(Count * Dimensions)];
    }

    public FeatureLayout Layout { get; }

    public int Dimensions { get; }

    public int Count => _origins.Count;

    /// <summary>The points, one after another.</summary>
    public double[] Values { get; }

    public (DecodedRows Rows, int Index) OriginOf(int point) => _origins[point];

    private static (FeatureLayout, int Count) CommonestLayout(DecodedRows[] file)
    {
        var counts = new List<(FeatureLayout Layout, int Count)> { (new FeatureLayout([]), 0) };
        var at = 0;
        foreach (var rows in file)
        {
            foreach (ref var decoded in rows.Events.AsSpan())
            {
                if (decoded.Layout is { } layout)
                {
                    at = counts[at].Layout.Matches(layout) ? at : IndexOf(layout);
                    counts[at] = (layout, counts[at].Count + 1);
                }
            }
        }

        return counts.MaxBy(each => each.Count);

        int IndexOf(FeatureLayout layout)
        {
            if (!counts.Exists(each => each.Layout.Matches(layout)))
            {
                counts.Add((layout, 0));
            }

            return counts.FindIndex(each => each.Layout.Matches(layout));
        }
    }

    private void Add(DecodedRows rows, int index)
    {
        ref var decoded = ref rows.Events[index];
        if (decoded.Layout is not { } layout)
        {
            return;
        }

        var values = rows.ValuesOf(index);
        var refusal = Layout.Matches(layout) ? null : KeyRejections.WrongLength(layout.Count, Layout.Count);
        var track = refusal is null ? _keys?.Admit(decoded.Key, Layout, values, hasTime: true, out refusal) : null;
        if (refusal is not null)
        {
            decoded = new DecodedEvent(null, Rejection: refusal);
            return;
        }

        var point = track is null ? values : MakerOf(track).Next(values);
        if (!point.IsEmpty)
        {
            point.CopyTo(Values.AsSpan(Count * Dimensions));
            _origins.Add((rows, index));
        }
    }

    private PointMaker MakerOf(Track track) =>
        _makers.TryGetValue(track, out var maker)
            ? maker
            : _makers[track] = new PointMaker(Layout.Count, _options.Points);
}
