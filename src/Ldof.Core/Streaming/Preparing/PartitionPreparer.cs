using Ldof.Core.Options;
using Ldof.Core.Streaming.Keys;
using Ldof.Core.Streaming.State;

namespace Ldof.Core.Streaming.Preparing;

/// <summary>Owns one partition's key table, and all that a key's next point is made from.</summary>
internal sealed class PartitionPreparer
{
    private readonly DetectorDefinition _detector;
    private readonly Counters _counters;
    private readonly KeyTable _keys;
    private readonly OwnedState _state;
    private readonly PerKey<PreviousValues>? _previous;
    private readonly PerKey<EventClock>? _clocks;
    private readonly PerKey<Smoother>? _smoothers;
    private readonly PerKey<Shingle>? _shingles;
    private readonly List<KeyHandle> _justForgotten = [];
    private (int Warm, int Warming) _reported;
    private int[] _lastPlaces = [];

    public PartitionPreparer(DetectorDefinition detector, DetectorPartition partition)
    {
        var options = detector.Options;
        _detector = detector;
        _counters = partition.Counters;
        _keys = partition.Opening.Keys;
        _keys.Forgotten += _justForgotten.Add;
        _state = new OwnedState(partition.Opening);
        _previous = options.Missing == MissingPolicy.Previous ? _state.Take(Sections.Previous) : null;
        _clocks = detector.TimeScale is null ? null : _state.Take(Sections.Clock);
        _smoothers = options.Smooth > 1 ? _state.Take(Sections.Smoother) : null;
        _shingles = options.Shingle > 1 ? _state.Take(Sections.Shingle) : null;
    }

    public Points Prepare(Observations batch)
    {
        var points = new Points(batch.Context, batch.Events.Length, batch.ValueCount);
        var counters = batch.Context.Counters;
        foreach (ref readonly var observation in batch.Events)
        {
            if ((observation.Rejection ?? Admit(observation, batch.ValuesOf(observation), points)) is { } rejection)
            {
                points.Rejected.Add(new RejectedRecord(observation.Origin.Position, rejection));
                counters.Add(rejection.Reason);
            }

            if (_justForgotten.Count > 0)
            {
                NoteForgotten(observation.Origin, points);
            }
        }

        counters.Add(Counted.Events, batch.Events.Length - points.Rejected.Count);
        counters.Add(Counted.Tombstones, batch.Tombstones);
        Finish(points);
        return points;
    }

    /// <summary>Adds the event's point; or else says why it has no place in its key's window.</summary>
    private Rejection? Admit(in Observation observation, Span<double> values, Points points)
    {
        if (_clocks is not null && observation.Origin.Time is null)
        {
            return KeyRejections.NoTime;
        }

        var layout = observation.Layout!;
        var key = _keys.Find(observation.Key);
        if (key is null || !key.Handle.Layout.Matches(layout))
        {
            // An incomplete event does not speak against the layout of a key that has whole ones.
            if (_previous is not null && key is { Events: > 0 } && values.IndexOf(double.NaN) is >= 0 and var absent)
            {
                return KeyRejections.NothingPrevious(layout.Names[absent]);
            }

            if (_keys.Refuse(key, layout) is { } refusal)
            {
                return refusal;
            }

            key = _keys.Add(observation.Key, layout);
        }

        if (_previous?[key.Handle].Fill(values) is >= 0 and var missing)
        {
            _keys.Changed(key);
            return KeyRejections.NothingPrevious(layout.Names[missing]);
        }

        _keys.Count(key);
        AddPoint(key, observation.Origin, values, points);
        return null;
    }

    private void AddPoint(KeyState key, in EventOrigin origin, ReadOnlySpan<double> own, Points points)
    {
        var handle = key.Handle;
        var smoothed = _smoothers is null ? own : _smoothers[handle].Next(own);
        var scored = _shingles is null ? smoothed : _shingles[handle].Next(smoothed);
        ref var point = ref points.Add(handle, own, key.Events > _detector.Lead ? scored : []);
        point.Origin = origin;
        point.Trigger = origin.Position;
        point.Clock = _clocks?[handle].Advance(origin.Time!.Value) ?? default;
    }

    private void NoteForgotten(in EventOrigin cause, Points points)
    {
        foreach (var key in _justForgotten)
        {
            points.Forgotten.Add(new ForgottenKey(key, cause));
        }

        _justForgotten.Clear();
    }

    private void Finish(Points points)
    {
        points.Order.Group(points.All, ref _lastPlaces);
        points.Checkpoint = points.Context.WantsCheckpoint ? _keys.Journal?.Next() : null;
        _state.Finish(points.Forgotten, points.Checkpoint);

        // Only now, as later stages deal with a batch's points before they drop its forgotten keys.
        points.Forgotten.ForEach(forgotten => _keys.Free(forgotten.Key));

        (int Warm, int Warming) windows = points.Context.IsLast ? default : (_keys.WarmWindows, _keys.WarmingWindows);
        _counters.Add(Counted.WarmWindows, windows.Warm - _reported.Warm);
        _counters.Add(Counted.WarmingWindows, windows.Warming - _reported.Warming);
        _counters.Add(Counted.Evictions, points.Forgotten.Count);
        _reported = windows;
    }
}
