using Ldof.Core.Batches;
using Ldof.Core.State;
using Ldof.Core.Windows;

namespace Ldof.Core.Exact;

/// <summary>A window that is due to be scored, read-only and as it stood at that moment.</summary>
internal struct Neighbourhood
{
    /// <summary>The place in the batch of the point whose arrival made it due.</summary>
    public int Point;

    /// <summary>The key, or the group of peers, whose window it is.</summary>
    public KeyHandle Owner;

    /// <summary>How many of the newest points get their first score: 1 on arrival, and any number at a slide.</summary>
    public int Due;

    public WindowView View;

    /// <summary>The sequence number of the newest point.</summary>
    public long Sequence;

    /// <summary>No later window of this key starts before this point.</summary>
    public long KeepFrom;

    /// <summary>The key's clock.</summary>
    public long Now;

    /// <summary>At a slide, one for each point of the view.</summary>
    public ArraySegment<KeptEvent> Events;

    /// <summary>The sequence number of the view's oldest point.</summary>
    public readonly long From => Sequence + 1 - View.Count;
}

/// <summary>What a slide needs to alert on an event that came earlier.</summary>
/// <param name="Unsmoothed">The event's own values, where the window holds running means; else empty.</param>
internal sealed record KeptEvent(EventOrigin Origin, double[] Unsmoothed);
