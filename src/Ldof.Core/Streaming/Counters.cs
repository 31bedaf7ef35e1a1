namespace Ldof.Core.Streaming;

/// <summary>
/// What became of the records. Each valid event that is scored on arrival ends in one of the outcomes.
/// </summary>
internal enum Counted
{
    /// <summary>Valid events.</summary>
    Events,
    Tombstones,

    /// <summary>Outcome: no score, as the window was still warming up.</summary>
    Unscored,

    /// <summary>Outcome: LDOF below 1/2.</summary>
    Pruned,

    /// <summary>Outcome: not pruned, but below the minimum score.</summary>
    UnderThreshold,

    /// <summary>Outcome: not among the top n of its window.</summary>
    Outranked,

    /// <summary>Outcome: held back by a cooldown.</summary>
    Suppressed,

    /// <summary>Outcome: alerted.</summary>
    Alerts,

    /// <summary>A gauge: events that no slide has scored, as none has come since or as they left before it.</summary>
    Unreached,

    /// <summary>Keys forgotten to stay within the limit on keys.</summary>
    Evictions,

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

    /// <summary>Takes counts that nobody is to see.</summary>
    public static Counters Discarded { get; } = new();

    public long Rejected => Enum.GetValues<RejectReason>().Sum(reason => this[reason]);

    public long this[Counted what] => Volatile.Read(ref _counts[(int)what]);

    public long this[RejectReason reason] => Volatile.Read(ref _rejected[(int)reason]);

    public void Add(Counted what, long amount = 1) => Interlocked.Add(ref _counts[(int)what], amount);

    public void Add(RejectReason reason) => Interlocked.Increment(ref _rejected[(int)reason]);
}
