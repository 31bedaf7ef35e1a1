using Ldof.Core.Batches;
using Ldof.Core.Incidents;

namespace Ldof.Core.Methods;

/// <summary>A point whose score survived pruning. Each method adds what its judge needs.</summary>
/// <param name="place">In its batch, of the point whose arrival brought it about.</param>
internal abstract class Candidate(int place)
{
    public int Place => place;

    /// <summary>A judge may settle it, from the key's earlier candidates.</summary>
    public double Score { get; set; }

    /// <summary>Whether this is the score of the point at its place, and not of an earlier one at a slide.</summary>
    public virtual bool IsOnArrival => true;

    /// <summary>What the deciding stage made of it.</summary>
    public Counted Outcome { get; set; }

    /// <summary>Set by the judge, for an alarm whose message has a summary.</summary>
    public Alarm? Alarm { get; set; }

    /// <summary>Where it stands among its key's points and in time, for a cooldown.</summary>
    public virtual (long Sequence, long Now) MomentOf(in Point point) => (point.Number, point.Clock.Now);
}

/// <summary>A point as the deciding stage sees it. Its numbers are valid for as long as its batch.</summary>
/// <param name="Values">Those that were scored.</param>
/// <param name="OwnValues">The event's, before any smoothing and shingling.</param>
/// <param name="Bands">One for each value, or none under a method that has none.</param>
/// <param name="Candidate">Null for a pruned point, which matters only to an incident that is being followed.</param>
internal readonly record struct Reading(
    int Place,
    Point Point,
    ReadOnlyMemory<double> Values,
    ReadOnlyMemory<double> OwnValues,
    ReadOnlyMemory<Band> Bands,
    Candidate? Candidate)
{
    public KeyEvent Event => new(Values.Span, Bands.Span, Point.Origin.Time);
}
