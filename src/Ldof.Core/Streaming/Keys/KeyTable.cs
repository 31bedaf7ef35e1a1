using Ldof.Core.Streaming.State;

namespace Ldof.Core.Streaming.Keys;

/// <summary>
/// One partition's keys. Admits each event to its key's track, and keeps their number within the limit.
/// </summary>
/// <param name="fillsMissing">Whether a NaN stands for the key's previous value.</param>
/// <param name="journal">Told of every change, where state is saved.</param>
internal sealed class KeyTable(StreamOptions options, bool fillsMissing, Journal? journal = null)
{
    private readonly Dictionary<string, Track> _tracks = [];
    private readonly EvictionOrder _order = new(options.MaxKeys);
    private readonly long _eventsToWarm = options.Points.Lead + options.Scoring.K + 1;
    private readonly bool _needsTime = options.TimeScale is not null;
    private Track? _latest;
    private long _events;

    public Journal? Journal => journal;

    public int WarmWindows { get; private set; }

    public int WarmingWindows => _order.Windows - WarmWindows;

    public long Evictions { get; private set; }

    /// <summary>Takes over restored keys, in a table that is still empty.</summary>
    public void Adopt(IEnumerable<Track> tracks)
    {
        foreach (var track in tracks.OrderBy(track => track.Usage.LastSeen))
        {
            StateReader.Require(_tracks.TryAdd(track.Key ?? "", track), "a key has two windows");
            _order.Touch(track);
            WarmWindows += track.Usage.Events >= _eventsToWarm ? 1 : 0;
            _events = track.Usage.LastSeen;
        }
    }

    /// <summary>The event's track, with its missing values filled in; or null, with the reason.</summary>
    public Track? Admit(string? key, FeatureLayout layout, Span<double> values, bool hasTime, out Rejection? rejection)
    {
        var known = _latest is not null && _latest.Key == key ? _latest : _tracks.GetValueOrDefault(key ?? "");
        var track = known is not null && known.Layout.Matches(layout) ? known : null;
        rejection = _needsTime && !hasTime ? KeyRejections.NoTime : null;
        rejection ??= fillsMissing ? Fill(values, track?.Usage.Previous, layout) : null;
        rejection ??= track is null ? RefuseNewWindow(known, layout) : null;
        if (rejection is not null)
        {
            return null;
        }

        _events++;
        if (track is null)
        {
            Evict(known);
            _tracks[key ?? ""] = track = new Track(_events, key, layout, options);
        }

        Count(track, values);
        while (_order.Surplus(_events) is { } surplus)
        {
            Evict(surplus);
        }

        return track;
    }

    private static Rejection? Fill(Span<double> values, double[]? previous, FeatureLayout layout)
    {
        for (var j = 0; j < values.Length; j++)
        {
            if (double.IsNaN(values[j]))
            {
                if (previous is null)
                {
                    return KeyRejections.NothingPrevious(layout.Names[j]);
                }

                values[j] = previous[j];
            }
        }

        return null;
    }

    /// <summary>
    /// A new array length wins once it outnumbers the old, so a bad first event cannot block its key.
    /// </summary>
    private Rejection? RefuseNewWindow(Track? known, FeatureLayout layout)
    {
        var dimensions = options.Points.Dimensions(layout.Count);
        if (dimensions > Limits.Features)
        {
            return KeyRejections.TooManyNumbers(dimensions);
        }

        if (known is null || known.Usage.Mismatches >= Math.Min(known.Usage.Events, options.Scoring.K))
        {
            return null;
        }

        known.Usage.Mismatches++;
        journal?.Changed(known);
        return KeyRejections.WrongLength(layout.Count, known.Layout.Count);
    }

    private void Count(Track track, ReadOnlySpan<double> values)
    {
        var usage = track.Usage;
        usage.LastSeen = _events;
        usage.Mismatches = 0;
        WarmWindows += ++usage.Events == _eventsToWarm ? 1 : 0;
        if (fillsMissing)
        {
            values.CopyTo(usage.Previous ??= new double[values.Length]);
        }

        _order.Touch(track);
        journal?.Changed(track);
        if (_latest != track)
        {
            _latest = track;
        }
    }

    private void Evict(Track? track)
    {
        if (track is null)
        {
            return;
        }

        _tracks.Remove(track.Key ?? "");
        _order.Remove(track);
        journal?.Evicted(track);
        WarmWindows -= track.Usage.Events >= _eventsToWarm ? 1 : 0;
        Evictions++;
        _latest = null;
    }
}
