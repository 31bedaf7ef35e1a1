namespace Ldof.Core.Batches;

/// <summary>
/// What became of the records. Each valid event that is scored on arrival ends in one of the outcomes.
/// </summary>
internal enum Counted
{
    /// <summary>Valid events that are scored by themselves.</summary>
    Events,
    Tombstones,

    /// <summary>Events that the filter left out, and records with nothing to unnest.</summary>
    Filtered,

    /// <summary>Events whose interval had closed, or that were well behind their key's time.</summary>
    Late,

    /// <summary>Events of new keys that there was no memory for.</summary>
    Unwatched,

    /// <summary>Events that went into an interval.</summary>
    Aggregated,

    /// <summary>Intervals that gave a point. Each ends in one of the outcomes, as an event does.</summary>
    Intervals,

    /// <summary>A gauge: intervals with events that have not closed.</summary>
    OpenIntervals,

    /// <summary>Outcome: no score, as the window was still warming up.</summary>
    Unscored,

    /// <summary>Outcome: LDOF, or each of the monitor's scores, below 1/2.</summary>
    Pruned,

    /// <summary>Outcome: not pruned, but below the minimum score.</summary>
    UnderThreshold,

    /// <summary>Outcome: in a direction, or by an amount, that does not count.</summary>
    SetAside,

    /// <summary>Outcome: not among the top n of its window.</summary>
    Outranked,

    /// <summary>Outcome: it has not yet lasted long enough to open an incident.</summary>
    TooBrief,

    /// <summary>Outcome: from before the time at which alerts begin.</summary>
    Quiet,

    /// <summary>Outcome: part of an open incident, and no news.</summary>
    Ongoing,

    /// <summary>Outcome: held back by a cooldown.</summary>
    Suppressed,

    /// <summary>Outcome: alerted.</summary>
    Alerts,

    /// <summary>Times that a slide came upon an event which an earlier one had reported.</summary>
    ReportedBefore,

    /// <summary>Incidents that had been waiting, and were announced at an event that is no alarm itself.</summary>
    Delayed,

    /// <summary>Keys and partitions that were reported as silent.</summary>
    Silences,

    /// <summary>Events whose value of <c>--new</c> was looked up among their key's.</summary>
    Compared,

    /// <summary>Those of them that came while their key was still showing its usual values.</summary>
    Learned,

    /// <summary>Values that were reported as new.</summary>
    NewValues,

    /// <summary>New values that were not reported, as too many of their key's are new.</summary>
    AlwaysNew,

    /// <summary>Incidents and silences that ended.</summary>
    Resolved,

    /// <summary>A gauge: incidents that have been sent and not resolved, without silences.</summary>
    OpenIncidents,

    /// <summary>A gauge: events that no slide has scored, as none has come since or as they left before it.</summary>
    Unreached,

    /// <summary>Keys forgotten to stay within the limit on keys, or within memory.</summary>
    Evictions,

    /// <summary>Those of them that were for lack of memory.</summary>
    Shed,

    /// <summary>Keys forgotten for having sent nothing.</summary>
    Retired,

    /// <summary>A gauge: windows that hold more than k events.</summary>
    WarmWindows,

    /// <summary>A gauge: the other windows.</summary>
    WarmingWindows,
}

/// <summary>Running totals that any thread may add to or read.</summary>
internal sealed class Counters
{
    private readonly long[] _counts = new long[Enum.GetValues<Counted>().Length];
    private readonly long[] _rejected = new long[Enum.GetValues<RejectReason>().Length];

    /// <summary>Takes the counts of muted batches.</summary>
    public static Counters Discarded { get; } = new();

    /// <summary>A warning about the first two keys that differed only in their spaces.</summary>
    public string? KeyWarning { get; set; }

    /// <summary>The latest key that there was no memory for.</summary>
    public string? UnwatchedKey { get; set; }

    public long Rejected => Enum.GetValues<RejectReason>().Sum(reason => this[reason]);

    /// <summary>Events that were not rejected.</summary>
    public long Valid => this[Counted.Events] + this[Counted.Filtered] + this[Counted.Late] + this[Counted.Aggregated]
        + this[Counted.Unwatched];

    /// <summary>What was there to be scored: events, or else intervals.</summary>
    public long Points => this[Counted.Events] + this[Counted.Intervals];

    public long this[Counted what] => Volatile.Read(ref _counts[(int)what]);

    public long this[RejectReason reason] => Volatile.Read(ref _rejected[(int)reason]);

    public void Add(Counted what, long amount = 1) => Interlocked.Add(ref _counts[(int)what], amount);

    public void Add(RejectReason reason) => Interlocked.Increment(ref _rejected[(int)reason]);
}

/// <summary>One thread's counts for a batch, to add to the shared ones in one go.</summary>
internal sealed class Tally
{
    private readonly int[] _counts = new int[Enum.GetValues<Counted>().Length];

    public ref int this[Counted what] => ref _counts[(int)what];

    public void MoveTo(Counters counters)
    {
        for (var what = 0; what < _counts.Length; what++)
        {
            if (_counts[what] != 0)
            {
                counters.Add((Counted)what, _counts[what]);
                _counts[what] = 0;
            }
        }
    }
}
