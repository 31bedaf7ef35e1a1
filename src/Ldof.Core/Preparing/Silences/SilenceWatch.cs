using Ldof.Core.Batches;
using Ldof.Core.Keys;
using Ldof.Core.State;

namespace Ldof.Core.Preparing.Silences;

/// <summary>Notices which of a partition's keys have stopped sending, with constant work for each record.</summary>
internal sealed class SilenceWatch
{
    private readonly long _length;
    private readonly KeyTable _keys;
    private readonly PerKey<KeySilence> _byKey;
    private readonly PartitionSilence _partition;

    /// <summary>Established keys that are not silent, in the order in which they were last heard.</summary>
    private readonly LinkedList<KeyState> _waiting = [];

    public SilenceWatch(TimeSpan length, OwnedState state, KeyTable keys)
    {
        _length = length.Ticks;
        _keys = keys;
        _byKey = state.Take(KeySilence.Section);
        _partition = state.Take(PartitionSilence.Section);
        var established = keys.All.Where(key => _byKey.Find(key.Handle)?.Records == KeySilence.Established);
        foreach (var key in established.OrderBy(key => (Of(key).HeardAt, Of(key).HeardIn == _partition.Position)))
        {
            if (Of(key).ReportedIn is null)
            {
                Of(key).Node = _waiting.AddLast(key);
            }
        }
    }

    /// <summary>Goes on with the silences that were announced, and has the others reported anew.</summary>
    public void TakeOver(Handover handover)
    {
        var silent = _keys.All.Where(key => _byKey.Find(key.Handle)?.ReportedIn is not null);
        foreach (var key in silent.OrderByDescending(key => Of(key).HeardAt))
        {
            if (!handover.Claim(Handover.MarkOf(key.Handle, Of(key).ReportedIn!.Value)))
            {
                (Of(key).ReportedIn, Of(key).Node) = (null, _waiting.AddFirst(key));
            }
        }

        // No record shows an idle spell, so no rebuild can find one again.
        if (handover.KnowsWhatWasSent)
        {
            _partition.IdleAt = handover.IdleAt;
            _partition.IsIdleSent = handover.IdleAt is { } at && handover.Claim(Handover.MarkOf(key: null, at));
        }
    }

    /// <summary>Those that have been reported and have not ended, as of when each fell due.</summary>
    public List<SilenceChange> Open()
    {
        SilenceChange Since(KeyHandle? key, long position, long heardAt) => new(
            key, new(position, heardAt > 0 ? Math.Min(heardAt + _length, DateTime.MaxValue.Ticks) : null), position,
            Outcome: null, TimeSpan.FromTicks(_length));
        List<SilenceChange> open =
        [
            .. from key in _keys.All
               let silence = _byKey.Find(key.Handle)
               where silence?.ReportedIn is not null
               select Since(key.Handle, silence.ReportedIn!.Value, silence.HeardAt),
        ];
        return _partition.IdleAt is { } next ? [.. open, Since(null, next, _partition.Now)] : open;
    }

    /// <summary>Comes first for each record that has a time.</summary>
    /// <param name="now">The partition's time with this record.</param>
    public void Advance(in EventOrigin record, long now)
    {
        if (record.Position == _partition.Position)
        {
            return;
        }

        if (now != _partition.Now)
        {
            Restamp(now);

            // After a pause of the whole partition, keys that come back together get the chance to say so.
            _partition.JudgedAt = now - _partition.Now >= _length ? _partition.Now : now;
            _partition.Now = now;
        }

        _partition.Position = record.Position;
    }

    public void Hear(KeyState key, in EventOrigin record, List<SilenceChange> changes)
    {
        var silence = Of(key);
        if (silence.ReportedIn is { } reportedIn)
        {
            changes.Add(new SilenceChange(key.Handle, record, reportedIn, IncidentOutcome.Recovered));
            silence.ReportedIn = null;
        }

        silence.Records = Math.Min(silence.Records + 1, KeySilence.Established);
        silence.HeardAt = _partition.Now;
        silence.HeardIn = record.Position;
        if (silence.Records == KeySilence.Established)
        {
            var node = silence.Node ??= new LinkedListNode<KeyState>(key);
            node.List?.Remove(node);
            _waiting.AddLast(node);
        }
    }

    /// <summary>Comes last for each event, so its own key is never reported by it.</summary>
    public void Report(in EventOrigin record, List<SilenceChange> changes)
    {
        List<KeyState>? silent = null;
        while (_waiting.First?.Value is { } first && _partition.JudgedAt - Of(first).HeardAt >= _length)
        {
            _waiting.RemoveFirst();
            (silent ??= []).Add(first);
        }

        if (silent is null)
        {
            return;
        }

        // A restore does not keep the order of keys that were heard in one record.
        foreach (var key in silent.OrderBy(key => key.Handle.Id))
        {
            var length = TimeSpan.FromTicks(_partition.Now - Of(key).HeardAt);
            var origin = new EventOrigin(record.Position, _partition.Now);
            changes.Add(new SilenceChange(key.Handle, origin, record.Position, Outcome: null, length));
            Of(key).ReportedIn = record.Position;
            _keys.Changed(key);
        }
    }

    /// <summary>For a partition that is read to its end. One that has never had a record is not missed.</summary>
    public void NoteIdle(TimeSpan idleFor, long next, List<SilenceChange> changes)
    {
        if (idleFor.Ticks < _length || _partition.Position < 0)
        {
            return;
        }

        // The alert waits for the next call, by when the spell is saved. No record would tell a new owner of it, and
        // its incident would stay open for ever.
        SendIdle(changes);
        _partition.IdleAt ??= next;
    }

    /// <summary>Any record ends an idle spell, also a bad one.</summary>
    public void NoteRecord(in EventOrigin record, List<SilenceChange> changes)
    {
        if (_partition.IdleAt is { } idleAt)
        {
            SendIdle(changes);
            var origin = new EventOrigin(record.Position, record.Time ?? _partition.Now);
            changes.Add(new SilenceChange(null, origin, idleAt, IncidentOutcome.Recovered));
            _partition.IdleAt = null;
            _partition.IsIdleSent = false;
        }
    }

    public void Forget(KeyHandle key, in EventOrigin cause, List<SilenceChange> changes)
    {
        var silence = _byKey.Find(key);
        silence?.Node?.List?.Remove(silence.Node);
        if (silence?.ReportedIn is { } reportedIn)
        {
            var origin = new EventOrigin(cause.Position, _partition.Now);
            changes.Add(new SilenceChange(key, origin, reportedIn, IncidentOutcome.Forgotten));
        }
    }

    private void SendIdle(List<SilenceChange> changes)
    {
        if (_partition is { IdleAt: { } next, IsIdleSent: false })
        {
            // The wall clock stays out of the message, so that a repeat after a crash is the same.
            var time = Math.Min(_partition.Now + _length, DateTime.MaxValue.Ticks);
            var origin = new EventOrigin(next, _partition.Now > 0 ? time : null);
            changes.Add(new SilenceChange(null, origin, next, Outcome: null, TimeSpan.FromTicks(_length)));
            _partition.IsIdleSent = true;
        }
    }

    private KeySilence Of(KeyState key) => _byKey[key.Handle];

    /// <summary>A record's time counts only once the next agrees, and a jump of the clock may be undone.</summary>
    private void Restamp(long now)
    {
        for (var node = _waiting.Last; node is not null; node = node.Previous)
        {
            var silence = Of(node.Value);
            if (silence.HeardIn != _partition.Position && silence.HeardAt <= now)
            {
                return;
            }

            silence.HeardAt = now;
            _keys.Changed(node.Value);
        }
    }
}
