using Ldof.Core.Batches;
using Ldof.Core.Keys;
using Ldof.Core.Options;
using Ldof.Core.Preparing.History;
using Ldof.Core.State;

namespace Ldof.Core.Preparing.Intervals;

/// <summary>All of a partition's intervals, which close in order of time and then of their keys' age.</summary>
internal sealed class PartitionIntervals
{
    private readonly IntervalOptions _options;
    private readonly bool _givesEmpty;
    private readonly RowEvaluator _evaluator;
    private readonly PerKey<KeyIntervals> _byKey;
    private readonly EmptyIntervalBudget _budget;
    private readonly SortedDictionary<(long Start, long KeyId), KeyState> _due = [];
    private long _partitionTime = -1;
    private long _firstOpen;
    private long _lastPosition = -1;

    /// <summary>No interval is due before this, which spares most records a look at the schedule.</summary>
    private long _earliestDue;

    public PartitionIntervals(DetectorDefinition detector, OwnedState state, KeyTable keys)
    {
        _options = detector.Intervals!;
        _givesEmpty = !keys.SharesWindows;
        _evaluator = new RowEvaluator(detector.Formulas!.Interval!.Features);
        _byKey = state.Take(KeyIntervals.Section);
        _budget = state.Take(EmptyIntervalBudget.Section);
        foreach (var key in keys.All)
        {
            if (_byKey.Find(key.Handle) is { } intervals)
            {
                Reschedule(key, before: null, intervals.Due);
                Open += intervals.OpenCount;
            }
        }
    }

    /// <summary>How many intervals hold events that are not yet a point.</summary>
    public int Open { get; private set; }

    /// <summary>A key's interval stays closed even if <c>--grace</c> has been raised since.</summary>
    public bool IsLate(long time, KeyState? key) => time < _firstOpen
        || (key is not null && _byKey.Find(key.Handle)?.ClosedUntil is { } end && time < end && end <= _partitionTime);

    public Rejection? Refuse(KeyHandle key, long time) => _byKey[key].HasRoomFor(time)
        ? null
        : new Rejection(
            RejectReason.BadTime,
            $"The time {new DateTime(time):s}Z is ahead of its partition's, and its key already has "
            + $"{_options.MostOpen} intervals open. Check the sender's clock, or raise --grace.");

    public void Add(KeyState key, ReadOnlySpan<double> values, in EventOrigin origin, string? peers)
    {
        var intervals = _byKey[key.Handle];
        var due = intervals.Due;
        Open -= intervals.OpenCount;
        intervals.At(origin.Time!.Value).Add(values, origin, peers);
        Open += intervals.OpenCount;
        Reschedule(key, due, intervals.Due);
        if (origin.Position != _lastPosition)
        {
            _lastPosition = origin.Position;
            _budget.Earn();
        }
    }

    /// <summary>The interval that closes next at this time of the partition; null when none does.</summary>
    public (KeyState Key, long Start)? NextDue(long partitionTime)
    {
        if (partitionTime != _partitionTime)
        {
            _partitionTime = partitionTime;
            _firstOpen = Math.Max(_options.FirstOpenAt(partitionTime), _options.Earliest);
        }

        if (_earliestDue >= _firstOpen)
        {
            return null;
        }

        var first = _due.FirstOrDefault();
        _earliestDue = _due.Count > 0 ? first.Key.Start : long.MaxValue;
        return _earliestDue < _firstOpen ? (first.Value, _earliestDue) : null;
    }

    /// <summary>Closes the key's due interval, and gives its point if it has one, valid until the next call.</summary>
    /// <param name="closed">Null for an empty interval.</param>
    public ReadOnlySpan<double> Close(KeyState key, out OpenInterval? closed)
    {
        var intervals = _byKey[key.Handle];
        var start = intervals.Due;
        closed = null;
        ReadOnlySpan<double> values = [];
        if (intervals.IsEmptyDue && !_budget.TrySpend())
        {
            intervals.EndEmptyRun();
        }
        else
        {
            values = intervals.Close(_evaluator, _givesEmpty, out closed);
        }

        Open -= closed is null ? 0 : 1;
        Reschedule(key, start, intervals.Due);
        return values;
    }

    public void Forget(KeyHandle key)
    {
        if (_byKey.Find(key) is { Due: { } start } intervals)
        {
            _due.Remove((start, key.Id));
            Open -= intervals.OpenCount;
        }
    }

    private void Reschedule(KeyState key, long? before, long? after)
    {
        if (before is { } old && before != after)
        {
            _due.Remove((old, key.Handle.Id));
        }

        if (after is { } start && before != after)
        {
            _due.Add((start, key.Handle.Id), key);
            _earliestDue = Math.Min(_earliestDue, start);
        }
    }
}
