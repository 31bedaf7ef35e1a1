using System.Runtime.CompilerServices;
using Ldof.Core.Numerics;
using Ldof.Core.Streaming.Keys;
using Ldof.Core.Streaming.Preparing;
using Ldof.Pipeline.Watching;

namespace Ldof.Web.Recording;

/// <summary>
/// The series of a detector's keys, which share a fixed amount of memory. More keys make each shorter. When all are
/// at their shortest, a new key waits for another to fall idle: taking turns would leave none with a history.
/// </summary>
internal sealed class SeriesTable(long mostBytes, bool keepsWhole)
{
    private const int CacheSize = 4096;

    private readonly Dictionary<SeriesName, KeySeries> _byName = [];

    // Spares most points the hashing of their key's name.
    private readonly (KeyHandle? Key, KeySeries? Series)[] _cache = new (KeyHandle?, KeySeries?)[CacheSize];
    private long _numbered;
    private long _pointsUntilTidying;

    public long Bytes { get; private set; }

    public IReadOnlyCollection<KeySeries> All => _byName.Values;

    /// <summary>Whether some key has been turned away for want of room.</summary>
    public bool HasLeftOut { get; private set; }

    private long OrdinaryBytes => mostBytes / 8 * 7;

    public KeySeries? Find(SeriesName name) => _byName.GetValueOrDefault(name);

    /// <param name="hasAlert">A key with an alert may use room that is held back from the others.</param>
    [MethodImpl(Hot.Path)]
    public void Add(in WatchedBatch batch, int index, bool hasAlert)
    {
        ref readonly var point = ref batch.Points.All[index];
        var partition = batch.Points.Context.Partition.Number ?? 0;
        ref var cached = ref _cache[(point.Key.Slot + (partition * 619)) & (CacheSize - 1)];
        var series = cached.Key == point.Key ? cached.Series : null;
        _pointsUntilTidying--;
        if (series is null)
        {
            series = FindOrAdmit(batch, point, hasAlert);
            if (series is null)
            {
                HasLeftOut = true;
                return;
            }

            cached = (point.Key, series);
        }

        if (series.Count == series.Capacity && series.Capacity < KeySeries.MostPoints
            && 2 * series.Bytes * _byName.Count <= OrdinaryBytes && Bytes + series.Bytes < OrdinaryBytes)
        {
            Resize(series, 2 * series.Capacity);
        }

        var score = batch.Scores[index];
        var usual = batch.Monitored.IsEmpty || double.IsNaN(score) ? null : batch.Monitored[index].Usual;
        series.Add(Place.Of(point.Origin.Time, point.Origin.Position), score, batch.Points.OwnValuesOf(point), usual);
    }

    private KeySeries? FindOrAdmit(in WatchedBatch batch, in Point point, bool hasAlert)
    {
        var name = SeriesName.Of(batch.Points.Context.Partition, point.Key.Name);
        var layout = point.Key.Layout;
        if (Find(name) is { } known)
        {
            if (known.Layout == layout || known.Layout.Names.SequenceEqual(layout.Names))
            {
                return known;
            }

            Drop(known);
            Array.Clear(_cache);
        }

        if (Bytes >= OrdinaryBytes && _pointsUntilTidying <= 0)
        {
            Tidy();
        }

        if (Bytes >= (hasAlert ? mostBytes : OrdinaryBytes))
        {
            return null;
        }

        var isTimed = point.Origin.Time is not null;
        var series = new KeySeries(name, layout, isTimed, hasUsual: !batch.Monitored.IsEmpty, keepsWhole)
        {
            Number = ++_numbered,
        };
        _byName.Add(name, series);
        Bytes += series.Bytes;
        return series;
    }

    /// <summary>Cuts each series to half an equal share, and if that is not enough, drops the idle ones.</summary>
    private void Tidy()
    {
        var share = OrdinaryBytes / _byName.Count / 2;
        foreach (var series in _byName.Values)
        {
            while (series.Bytes > share && series.Capacity > KeySeries.FewestPoints)
            {
                Resize(series, series.Capacity / 2);
            }
        }

        if (Bytes < OrdinaryBytes)
        {
            return;
        }

        // A report has no use for the room: its early keys matter as much as its late ones.
        foreach (var series in _byName.Values)
        {
            if (!series.WasHeard && !keepsWhole)
            {
                Drop(series);
            }

            series.WasHeard = false;
        }

        Array.Clear(_cache);
        _pointsUntilTidying = 64L * _byName.Count;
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
