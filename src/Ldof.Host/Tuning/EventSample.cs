using Ldof.Core;
using Ldof.Core.Streaming;
using Ldof.Core.Streaming.Preparing;
using Ldof.Core.Streaming.State;
using Ldof.Formats.Events;
using Ldof.Host.Files;

namespace Ldof.Host.Tuning;

/// <summary>Records in order, with a decoder that reads these features from them.</summary>
internal sealed record SampleRows(
    string Name, IEnumerable<RawRecord[]> Chunks, IRecordDecoder Decoder, IReadOnlyList<string> Features)
{
    public bool IsTopic { get; init; }
}

internal sealed record SampledEvent(string? Key, EventOrigin Origin, FeatureLayout Layout, double[] Values)
{
    /// <summary>Names its window: its key, or its group of peers.</summary>
    public string? Window { get; init; } = Key;
}

/// <summary>
/// The valid events at the start of a file, of any size, in bounded time and memory. Once it holds its share of them,
/// it follows only the first few keys, so that with thousands of keys some windows still fill.
/// </summary>
internal sealed class EventSample
{
    private const int MostEvents = 20_000;
    private const int MostNumbers = 1_000_000;
    private const int FollowedKeys = 20;
    private const int MostRows = 1_000_000;
    private const int MostBytes = 256 * 1024 * 1024;

    private readonly HashSet<string?> _followed = [];
    private Size _all;
    private Size _ofFollowed;
    private long _bytes;

    public List<SampledEvent> Events { get; } = [];

    public long RowsRead { get; private set; }

    public bool IsWholeFile { get; private set; }

    private bool IsFull => _ofFollowed.IsEnough || RowsRead >= MostRows || _bytes >= MostBytes;

    public static EventSample Read(SampleRows source, FileRun run)
    {
        var detector = run.Detectors[0];
        var definition = detector.Definition;
        var context = new BatchContext(new(source.Name, null, PartitionState.Empty(definition), detector.Counters));
        var preparer = new Preparer(definition);
        var sample = new EventSample();
        foreach (var records in source.Chunks)
        {
            var rows = DecodedRows.Of(records, source.Decoder, context);
            using var points = preparer.Prepare(rows.Events);
            var isAll = sample.AddRows(rows, points);
            foreach (var (row, rejection) in points.Rejected.Where(rejected => rejected.Position <= sample.RowsRead))
            {
                run.AddRejection(detector, rows.LineOf(row), rejection);
            }

            if (!isAll)
            {
                return sample;
            }

            run.Progress.Show("Sampling", sample.RowsRead, null);
        }

        sample.IsWholeFile = true;
        return sample;
    }

    /// <summary>False if the sample was full before the last row.</summary>
    private bool AddRows(DecodedRows rows, Points points)
    {
        var next = 0;
        foreach (var record in rows.Records)
        {
            if (IsFull)
            {
                return false;
            }

            RowsRead = record.Position;
            _bytes += record.Value.Count;
            for (; next < points.All.Length && points.All[next].Trigger <= record.Position; next++)
            {
                Add(points.All[next], points.OwnValuesOf(points.All[next]));
            }
        }

        return true;
    }

    private void Add(in Point point, ReadOnlySpan<double> own)
    {
        var key = point.Window.Name;
        var isFollowed = _followed.Count < FollowedKeys || _followed.Contains(key);
        if (_all.IsEnough && !isFollowed)
        {
            return;
        }

        var values = own.ToArray();
        var origin = point.Origin with { Record = default };
        Events.Add(new SampledEvent(point.Key.Name, origin, point.Key.Layout, values) { Window = key });
        _all = _all.With(values);
        if (isFollowed)
        {
            _followed.Add(key);
            _ofFollowed = _ofFollowed.With(values);
        }
    }

    private readonly record struct Size(int Events, int Numbers)
    {
        /// <summary>However wide the events, there are enough for the largest k.</summary>
        public bool IsEnough => Events >= MostEvents || (Numbers >= MostNumbers && Events > Limits.K);

        public Size With(double[] values) => new(Events + 1, Numbers + values.Length);
    }
}
