using Ldof.Core.Batches;
using Ldof.Core.Options;
using Ldof.Core.State;

namespace Ldof.Core.Exact;

/// <summary>One key's sliding window: decides which points are in it, and when it is to be scored.</summary>
internal sealed class KeyWindow(int features, DetectorDefinition detector) : ISavedState
{
    private readonly int _k = detector.Options.K;
    private readonly int _capacity = detector.Capacity;
    private WindowContents _contents = new(features, detector, detector.Scoring, start: 0);
    private long _savedEnd;
    private long _scoredEnd;

    public static KeySection<KeyWindow> Section { get; } =
        new(tag: 6, version: 1, (detector, features) => new(features, detector));

    /// <summary>Adds a point, and a neighbourhood for each scoring that it makes due.</summary>
    /// <returns>Whether the window now holds more than k points.</returns>
    public bool Add(Points batch, int place, DueWindows found)
    {
        ref readonly var point = ref batch.All[place];
        var clock = point.Clock;
        var points = _contents.Points;
        if (_contents.Times is not null && WouldOutrunSlide(clock))
        {
            AddNeighbourhood(place, point.Window, StartAt(clock.Before, points.End), clock.Before, found);
        }

        _contents.Append(batch, point);
        _contents.DropBefore(StartAt(clock.Confirmed, points.End));
        var from = StartAt(clock.Now, points.End);
        var isWarm = points.End - from > _k;
        if (isWarm && IsDue(clock))
        {
            AddNeighbourhood(place, point.Window, from, clock.Now, found);
        }

        return isWarm;
    }

    public void Save(StateWriter state, bool whole)
    {
        var points = _contents.Points;
        var from = whole ? points.Start : Math.Max(points.Start, _savedEnd);
        state.Write(points.Start);
        state.Write(from);
        state.Write(points.End - from);
        _contents.Save(state, from);
        _savedEnd = points.End;
    }

    public void Load(StateReader state, int version) =>
        StateReader.Require(TryLoad(state), "part of a window is missing");

    /// <summary>False if the window's earlier points have not been loaded.</summary>
    public bool TryLoad(StateReader state)
    {
        var start = state.ReadNumber();
        var from = state.ReadNumber();
        StateReader.Require(start <= from, "a window starts after its points");
        if (from != _contents.Points.End)
        {
            _contents = new WindowContents(features, detector, detector.Scoring, from);
        }

        _contents.Load(state, state.ReadNumber(_capacity));
        _contents.DropBefore(start);
        _savedEnd = _contents.Points.End;
        _scoredEnd = _contents.Points.End;
        return _contents.Points.Start == start;
    }

    private void AddNeighbourhood(int place, KeyHandle owner, long from, long now, DueWindows found)
    {
        var points = _contents.Points;
        ref var window = ref found.Add();
        window.Owner = owner;
        window.Point = place;
        window.View = points.View(from, found.Arena);
        window.Sequence = points.End - 1;
        window.KeepFrom = points.Start;
        window.Now = now;
        window.Due = 1;
        if (_contents.Events is { } events)
        {
            window.Events = events.From(from);
            window.Due = (int)(points.End - Math.Max(from, Math.Max(_scoredEnd, _k)));
            _scoredEnd = points.End;
        }
    }

    /// <summary>Where the window starts at a time, when its points reach up to <paramref name="end"/>.</summary>
    private long StartAt(long time, long end)
    {
        var start = Math.Max(_contents.Points.Start, end - _capacity);
        if (_contents.Times is not { } times)
        {
            return start;
        }

        // A sparse key keeps its last 2k points however old they are, or it would never be scored.
        return Math.Max(start, Math.Min(times.FirstAfter(time - detector.Options.Window.Amount), end - (2 * _k)));
    }

    private bool IsDue(in ClockReading clock) => detector.Options.Slide switch
    {
        null => true,
        { IsTime: true, Amount: var ticks } => Epoch.Floor(clock.Now, ticks) > Epoch.Floor(clock.Before, ticks),
        { Amount: var events } => (_contents.Points.End + detector.ShingleLag) % events == 0,
    };

    /// <summary>
    /// Whether the next point comes so late that points which no slide has reached would be too old for its window.
    /// The overdue slide then runs first, on the window as it stands.
    /// </summary>
    private bool WouldOutrunSlide(in ClockReading clock)
    {
        var points = _contents.Points;
        if (detector.Options.Slide is not { IsTime: true } slide || points.Count <= _k || !IsDue(clock))
        {
            return false;
        }

        // The first point after the last boundary brought a slide about, if the window was warm by then.
        var lastSlide = _contents.Times!.FirstAfter(Epoch.Floor(clock.Before, slide.Amount) - 1);
        var unreached = Math.Max(lastSlide >= _k ? lastSlide + 1 : 0, points.End + 1 - _capacity);
        return StartAt(clock.Now, points.End + 1) > Math.Max(unreached, points.Start);
    }
}
