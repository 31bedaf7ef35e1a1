using Ldof.Core.Batches;
using Ldof.Core.Methods;
using Ldof.Core.Scoring;

namespace Ldof.Core.Exact;

/// <summary>A point of a window whose score passed the threshold.</summary>
internal sealed class Outlier : Candidate
{
    private readonly Neighbourhood _window;

    public Outlier(in Neighbourhood window, int position, PointScore score)
        : base(window.Point)
    {
        _window = window;
        Position = position;
        Terms = score;
        Score = score.Score;
    }

    public ref readonly Neighbourhood Window => ref _window;

    /// <summary>Its place in the window: the last, except at a slide.</summary>
    public int Position { get; }

    public PointScore Terms { get; }

    /// <summary>Among a slide's top n, or once the judge has ranked it, in its window.</summary>
    public int Rank { get; set; }

    /// <summary>It takes another search, so it waits until it is needed. A slide makes it at once.</summary>
    public Explanation? Explanation { get; set; }

    public override bool IsOnArrival => _window.Events.Array is null;

    /// <summary>A window of peers numbers the points of all its keys.</summary>
    public override (long Sequence, long Now) MomentOf(in Point point) =>
        (point.Key == point.Window ? _window.Sequence : point.Number, _window.Now);
}
