using System.Runtime.CompilerServices;
using Ldof.Core.Batches;
using Ldof.Core.Numerics;
using Ldof.Pipeline.Watching;

namespace Ldof.Web.Recording;

/// <summary>
/// The series of a detector's keys, which share a fixed amount of memory. More keys make each shorter. When all are
/// at their shortest, a new key waits for another to fall idle: taking turns would leave none with a history.
/// </summary>
internal sealed class SeriesTable(long mostBytes, bool keepsWhole)
{
    private readonly Dictionary<SeriesName, KeySeries> _byName = [];
    private readonly long _ordinaryBytes = mostBytes / 8 * 7;
    private long _numbered;
    private long _pointsUntilReclaim;

    public long Bytes { get; private set; }

    public IReadOnlyCollection<KeySeries> All => _byName.Values;

    /// <summary>Whether some key has been turned away for want of room.</summary>
    public bool HasLeftOut { get; private set; }

    public KeySeries? Find(SeriesName name) => _byName.TryGetValue(name, out var series) ? series : null;

    /// <summary>Points are the clock by which a key falls idle.</summary>
    public void CountPoints(int count) => _pointsUntilReclaim -= count;

    [MethodImpl(Hot.Inline)]
    public void GrowIfFull(KeySeries series)
    {
        if (series.Count == series.Capacity && series.Capacity < KeySeries.MostPoints
            && 2 * series.Bytes * _byName.Count <= _ordinaryBytes && Bytes + series.Bytes < _ordinaryBytes)
        {
            Resize(series, 2 * series.Capacity);
        }
    }

    /// <summary>Null if there is no room for it.</summary>
    /// <param name="hasAlert">A key with an alert may use room that is held back from the others.</param>
    public KeySeries? FindOrAdmit(in WatchedBatch batch, in Point point, bool hasAlert)
    {
        var name = SeriesName.Of(batch.Points.Context.Partition, point.Key.Name);
        var layout = point.Key.Layout;
        if (Find(name) is { } known)
        {
            if (known.Layout.Matches(layout))
            {
                return known;
            }

            Drop(known);
        }

        if (Bytes >= _ordinaryBytes && _pointsUntilReclaim <= 0)
        {
            Reclaim();
        }

        if (Bytes >= (hasAlert ? mostBytes : _ordinaryBytes))
        {
            HasLeftOut = true;
            return null;
        }

        var isTimed = point.Origin.Time is not null;
        var series = new KeySeries(name, layout, isTimed, hasBands: !batch.Bands.IsEmpty, keepsWhole)
        {
            Number = ++_numbered,
        };
        _byName.Add(name, series);
        Bytes += series.Bytes;
        return series;
    }

    /// <summary>Cuts each series to half an equal share, and if that is not enough, drops the idle ones.</summary>
    private void Reclaim()
    {
        var share = _ordinaryBytes / _byName.Count / 2;
        foreach (var series in _byName.Values)
        {
            while (series.Bytes > share && series.Capacity > KeySeries.FewestPoints)
            {
                Resize(series, series.Capacity / 2);
            }
        }

        if (Bytes < _ordinaryBytes)
        {
            return;
        }

        // A report has no use for the room: its early keys matter as much as its late ones.
        foreach (var series in _byName.Values)
        {
            if (!series.WasActive && !keepsWhole)
            {
                Drop(series);
            }

            series.WasActive = false;
        }

        _pointsUntilReclaim = 64L * _byName.Count;
    }

    private void Resize(KeySeries series, int capacity)
    {
        Bytes -= series.Bytes;
        series.Resize(capacity);
        Bytes += series.Bytes;
    }

    private void Drop(KeySeries series)
    {
        series.StopExcerpts();
        _byName.Remove(series.Name);
        Bytes -= series.Bytes;
    }
}
