using System.Runtime.CompilerServices;
using Ldof.Core.Batches;
using Ldof.Core.Keys;
using Ldof.Core.Numerics;
using Ldof.Core.Options;
using Ldof.Core.Preparing.History;
using Ldof.Core.Preparing.Idleness;
using Ldof.Core.Preparing.Intervals;
using Ldof.Core.Preparing.Novelty;
using Ldof.Core.Preparing.Silences;
using Ldof.Core.State;

namespace Ldof.Core.Preparing;

/// <summary>Owns one partition's key table, and all that a key's next point is made from.</summary>
internal sealed class PartitionPreparer
{
    private readonly DetectorDefinition _detector;
    private readonly Counters _counters;
    private readonly KeyTable _keys;
    private readonly OwnedState _state;
    private readonly EventCompleter _completer;
    private readonly PartitionClock? _clock;
    private readonly PartitionIntervals? _intervals;
    private readonly SilenceWatch? _silences;
    private readonly NoveltyWatch? _novelty;
    private readonly IdleWatch? _idle;
    private readonly PerKey<LateWatch>? _lateness;
    private readonly KeyRoom _room;
    private readonly KeyFinder _finder;
    private readonly PointMaker _maker;
    private readonly Tally _tally = new();
    private readonly List<KeyHandle> _justForgotten = [];
    private (int Warm, int Warming, int Open) _reported;
    private Handover? _handover;
    private int[] _lastPlaces = [];
    private bool _hasBegun;

    public PartitionPreparer(DetectorDefinition detector, DetectorPartition partition)
    {
        var options = detector.Options;
        _detector = detector;
        _counters = partition.Counters;
        _keys = partition.Opening.Keys;
        _handover = partition.Opening.Handover;
        _keys.Forgotten += _justForgotten.Add;
        _state = partition.Opening.ForStage();
        _completer = new EventCompleter(detector, _state);
        _idle = options.Incidents || options.Retire is not null ? new IdleWatch(detector, _state, _keys) : null;
        _clock = _idle is null && options is { Every: null, Silence: null }
            ? null
            : _state.Take(PartitionClock.Section);
        _lateness = _keys.Needs.FollowsKeys && options.Every is null ? _state.Take(LateWatch.Section) : null;
        _silences = options.Silence is { } silence ? new SilenceWatch(silence, _state, _keys) : null;
        _novelty = options.New is null ? null : new NoveltyWatch(detector, _state, _tally);
        if (detector.Intervals is not null)
        {
            _intervals = new PartitionIntervals(detector, _state, _keys);
            _keys.Forgotten += _intervals.Forget;
        }

        _room = new KeyRoom(partition);
        _finder = new KeyFinder(detector, _keys, _counters);
        _maker = new PointMaker(detector, _state, _keys, _finder, _idle);
    }

    [MethodImpl(Hot.Path)]
    public Points Prepare(Observations batch)
    {
        var points = new Points(batch.Context, batch.Events.Length, batch.ValueCount);
        if (_handover is not null && !batch.Context.IsMuted)
        {
            TakeOver(_handover);
            _handover = null;
        }

        if (!_hasBegun && _handover is null)
        {
            _hasBegun = true;
            points.End.Opening = ([.. _keys.All.Select(key => key.Handle)], _silences?.Open() ?? []);
        }

        if ((_tally[Counted.Shed] = _room.Make(batch)) > 0)
        {
            var position = batch.Events is [var first, ..] ? first.Origin.Position : batch.Context.Position;
            NoteForgotten(new EventOrigin(position, _clock?.Now is > 0 and var now ? now : null), points);
        }

        foreach (ref readonly var observation in batch.Events)
        {
            _silences?.NoteRecord(observation.Origin, points.End.Silences);
            if (_clock is not null && observation.Origin.Time is { } time)
            {
                _clock.Advance(observation.Origin.Position, time);
                _idle?.Advance(_clock.Now);
                _silences?.Advance(observation.Origin, _clock.Now);
                if (_intervals is not null)
                {
                    CloseIntervals(observation.Origin, points);
                }
            }

            if ((observation.Rejection ?? Admit(observation, batch.ValuesOf(observation), points)) is { } rejection)
            {
                points.Reject(observation.Origin.Position, rejection);
            }

            _tally[Counted.Retired] += _idle?.Report(observation.Origin.Position, points) ?? 0;
            if (_justForgotten.Count > 0)
            {
                NoteForgotten(observation.Origin, points);
            }

            if (_silences is not null && !_detector.IsQuietAt(_clock!.Now))
            {
                _silences.Report(observation.Origin, points.End.Silences);
            }
        }

        if (_detector.Options.HasSummaries
            && points.End is not { Silences: [], Forgotten: [], Stopped: [], NewValues: [] })
        {
            foreach (ref readonly var observation in batch.Events)
            {
                points.End.Arrivals.TryAdd(observation.Origin.Position, points.End.Arrivals.Count);
            }
        }

        if (batch.Context.IdleFor is { } idleFor)
        {
            _silences?.NoteIdle(idleFor, batch.Context.Position, points.End.Silences);
        }

        _tally[Counted.Tombstones] = batch.Tombstones;
        _tally[Counted.Evictions] = points.End.Forgotten.Count - _tally[Counted.Retired];
        _tally.MoveTo(batch.Context.Counters);
        Finish(points);
        return points;
    }

    private void TakeOver(Handover handover)
    {
        _silences?.TakeOver(handover);

        // Any of them may have an incident that the deciding stage is about to take back.
        foreach (var key in _keys.All)
        {
            _keys.Changed(key);
        }
    }

    /// <summary>Counts the event and adds its point, if it has one; or else says why it has no place.</summary>
    private Rejection? Admit(in Observation observation, Span<double> values, Points points)
    {
        var time = observation.Origin.Time;
        if (observation.Layout is not { } layout)
        {
            _tally[Counted.Filtered]++;
            return null;
        }

        if (_detector.NeedsTime && time is null)
        {
            return KeyRejections.NoTime;
        }

        if (layout.Count > 0 && _intervals?.IsLate(time!.Value, _keys.Find(observation.Key)) == true)
        {
            if (_keys.Find(observation.Key) is { } known)
            {
                _idle?.HearLateRecord(known);
                if (_novelty is not null)
                {
                    _novelty.Hear(known.Handle, observation, points.End.NewValues);
                    _keys.Changed(known);
                }
            }

            _tally[Counted.Late]++;
            return null;
        }

        if (!_room.Admits(observation.Key))
        {
            _tally[Counted.Unwatched]++;
            return null;
        }

        if (_finder.Find(observation.Key, layout, values, out var refusal) is not { } key)
        {
            return refusal;
        }

        _silences?.Hear(key, observation.Origin, points.End.Silences);
        _idle?.HearRecord(key);
        _novelty?.Hear(key.Handle, observation, points.End.NewValues);
        if (layout.Count == 0 && _novelty is not null)
        {
            _keys.Count(key);
            _tally[Counted.Events]++;
            return null;
        }

        if (time is not null && _lateness?[key.Handle].IsLate(time.Value) == true)
        {
            _keys.Changed(key);
            _tally[Counted.Late]++;
            return null;
        }

        refusal = _intervals?.Refuse(key.Handle, time!.Value) ?? _completer.Complete(key.Handle, time, ref values);
        if (refusal is not null)
        {
            _keys.Changed(key);
        }
        else if (_intervals is not null)
        {
            _intervals.Add(key, values, observation.Origin, observation.Peers);
            _keys.Touch(key);
            _tally[Counted.Aggregated]++;
        }
        else if (_detector.Formulas?.Event is not null && values.Contains(RowEvaluator.NoPast))
        {
            _keys.Touch(key);
            _tally[Counted.Events]++;
            _tally[Counted.Unscored]++;
        }
        else
        {
            _keys.Count(key);
            var origin = observation.Origin;
            refusal = _maker.Add(key, (observation.Peers, Records: 1), origin, origin.Position, values, points);
            _tally[Counted.Events] += refusal is null ? 1 : 0;
        }

        return refusal;
    }

    private void CloseIntervals(in EventOrigin closer, Points points)
    {
        while (_intervals!.NextDue(_clock!.Now) is var (key, start))
        {
            var values = _intervals.Close(key, out var closed);
            if (values.IsEmpty)
            {
                _keys.Changed(key);
                continue;
            }

            _keys.Count(key, isEmptyInterval: closed is null);
            var origin = closed?.Origin ?? new EventOrigin(closer.Position, start);
            if (_maker.Add(key, (closed?.Peers, closed?.Count ?? 0), origin, closer.Position, values, points) is null)
            {
                _tally[Counted.Intervals]++;
            }
        }
    }

    private void NoteForgotten(in EventOrigin cause, Points points)
    {
        foreach (var key in _justForgotten)
        {
            points.End.Forgotten.Add(new ForgottenKey(key, cause));
            _silences?.Forget(key, cause, points.End.Silences);
        }

        _justForgotten.Clear();
    }

    private void Finish(Points points)
    {
        points.Order.Group(points.All, ref _lastPlaces);
        points.End.Checkpoint = points.Context.WantsCheckpoint ? _keys.Planner?.Next() : null;
        points.End.ApplyTo(_state);

        // Only now, as later stages deal with a batch's points before they drop its forgotten keys.
        points.End.Forgotten.ForEach(forgotten => _keys.Free(forgotten.Key));

        (int Warm, int Warming, int Open) gauges =
            points.Context.IsLast ? default : (_keys.WarmWindows, _keys.WarmingWindows, _intervals?.Open ?? 0);
        _counters.Add(Counted.OpenIntervals, gauges.Open - _reported.Open);
        _counters.Add(Counted.WarmWindows, gauges.Warm - _reported.Warm);
        _counters.Add(Counted.WarmingWindows, gauges.Warming - _reported.Warming);
        _reported = gauges;
    }
}
