using System.Runtime.CompilerServices;
using Ldof.Core.Batches;
using Ldof.Core.Keys;
using Ldof.Core.Numerics;
using Ldof.Core.Options;
using Ldof.Core.State;

namespace Ldof.Core.Preparing.Idleness;

/// <summary>
/// Finds a partition's keys that have stopped sending, whose incidents then end, and those that are to be retired. A
/// key waits in a queue for the time at which either would be so, and is only then looked at again.
/// </summary>
internal sealed class IdleWatch
{
    /// <summary>For so many intervals after a late record, a key's points say that its records are late.</summary>
    private const int LateIntervals = 5;

    private readonly long? _retire;
    private readonly KeyTable _keys;
    private readonly PerKey<KeyActivity> _byKey;
    private readonly JudgedTime _time;
    private readonly PriorityQueue<KeyState, long> _queue = new();
    private bool _isFilled;

    public IdleWatch(DetectorDefinition detector, OwnedState state, KeyTable keys)
    {
        _retire = detector.Options.Retire?.Ticks;
        _keys = keys;
        _byKey = state.Take(KeyActivity.Section);
        _time = state.Take(JudgedTime.Section);
    }

    /// <summary>Comes first for each record that has a time.</summary>
    /// <param name="now">The partition's time with this record.</param>
    [MethodImpl(Hot.Inline)]
    public void Advance(long now)
    {
        var hasGoneBack = now < _time.Now;
        if (now != _time.Now)
        {
            _time.MoveTo(now);
        }

        // Forgotten keys leave their entries behind.
        if (now > 0 && (!_isFilled || hasGoneBack || _queue.Count > (4 * _keys.Population) + 16))
        {
            Fill();
        }
    }

    public void HearRecord(KeyState key) => Schedule(key, Heard(key));

    public void HearLateRecord(KeyState key)
    {
        Heard(key).LateIn = key.Events + 1;
        _keys.Changed(key);
    }

    /// <returns>Whether the key's records have been coming late.</returns>
    public bool HearPoint(KeyState key)
    {
        var activity = _byKey[key.Handle];
        activity.NotePoint(_time.Now);
        Schedule(key, activity);
        return activity.LateIn > 0 && key.Events - activity.LateIn < LateIntervals;
    }

    /// <summary>Comes last for each record.</summary>
    /// <returns>How many keys it retired.</returns>
    public int Report(long position, Points points)
    {
        SortedDictionary<long, KeyState>? due = null;
        while (_queue.TryPeek(out var key, out var time) && time <= _time.Judged)
        {
            _queue.Dequeue();
            if (_keys.Find(key.Handle.Name) == key && _byKey[key.Handle].QueuedFor == time)
            {
                // By their ids, as a restore does not keep the order of the queue.
                (due ??= [])[key.Handle.Id] = key;
            }
        }

        return due is null ? 0 : due.Values.Count(key => Retires(key, new EventOrigin(position, _time.Now), points));
    }

    private bool Retires(KeyState key, EventOrigin cause, Points points)
    {
        var activity = _byKey[key.Handle];
        if (activity.HeardAt + _retire <= _time.Judged)
        {
            _keys.Evict(key);
            return true;
        }

        if (activity.StopsAt <= _time.Judged)
        {
            activity.PointAt = 0;
            points.End.Stopped.Add(new StoppedKey(key.Handle, cause, points.All.Length));
            _keys.Changed(key);
        }

        activity.QueuedFor = 0;
        Schedule(key, activity);
        return false;
    }

    private KeyActivity Heard(KeyState key)
    {
        var activity = _byKey[key.Handle];
        activity.HeardAt = _time.Now;
        return activity;
    }

    [MethodImpl(Hot.Inline)]
    private void Schedule(KeyState key, KeyActivity activity)
    {
        var due = Math.Min(activity.StopsAt, activity.HeardAt + _retire ?? long.MaxValue);
        if (_isFilled && due < long.MaxValue && (activity.QueuedFor == 0 || due < activity.QueuedFor))
        {
            activity.QueuedFor = due;
            _queue.Enqueue(key, due);
        }
    }

    /// <summary>A key that has no time yet, or one that was wrong, counts as heard now.</summary>
    private void Fill()
    {
        _isFilled = true;
        _queue.Clear();
        foreach (var key in _keys.All.Where(key => !PeerGroups.IsGroup(key.Handle.Name)))
        {
            var activity = _byKey[key.Handle];
            if (activity.HeardAt == 0 || Math.Max(activity.HeardAt, activity.PointAt) > _time.Now)
            {
                (activity.HeardAt, activity.PointAt) = (_time.Now, _time.Now);
                _keys.Changed(key);
            }

            activity.QueuedFor = 0;
            Schedule(key, activity);
        }
    }
}
