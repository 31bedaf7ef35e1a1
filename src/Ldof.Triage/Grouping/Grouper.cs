using Ldof.Triage.Stories;

namespace Ldof.Triage.Grouping;

/// <summary>
/// Chooses a new incident's story. It asks the same of the whole fleet and of each part of the key: have more
/// incidents opened there just now than chance explains?
/// </summary>
internal sealed class Grouper
{
    /// <summary>A part is rare if at most this share of incidents has it, and at most so many in a window.</summary>
    private const double Rare = 0.1;

    /// <summary>Series report in steps, so to open in the same instant is little closer than half a window.</summary>
    private const double ShortestSpan = 0.5;

    /// <summary>After so many windows a story takes no more, whatever goes on.</summary>
    private const int LongestChain = 6;

    private readonly Circle _fleet = new();
    private readonly Dictionary<string, Circle> _parts = [];
    private readonly Background _background;
    private readonly StoryBook _book;
    private readonly long _window;

    public Grouper(StoryBook book, TimeSpan together) =>
        (_book, _window, _background) = (book, together.Ticks, new Background(_fleet, together.Ticks));

    /// <summary>Also merges into it the neighbours' stories that nobody has been told of.</summary>
    /// <param name="story">The one that it is known to belong to, if any.</param>
    public Story StoryFor(Incident incident, Story? story)
    {
        var time = incident.OpenedAt;
        List<Circle> circles = [_fleet, .. KeyParts.Of(incident.Latest.Key).Distinct().Select(CircleOf)];
        var bonds = Bonds(circles, time);

        // One that was sent alone may be a chance neighbour, unless even a pair is telling.
        story ??= bonds.Select(bond => bond.Circle.Story).FirstOrDefault(Takes)
            ?? bonds.Where(bond => bond.IsClose).SelectMany(bond => bond.Stories).FirstOrDefault(IsToldAndTakes)
            ?? bonds.SelectMany(bond => bond.Stories).FirstOrDefault(each => each.Told is null && Takes(each))
            ?? _book.Found(incident);
        foreach (var bond in bonds.Where(
            bond => !story.IsComplete && bond.Circle.Story != story && !IsToldAndTakes(bond.Circle.Story)))
        {
            bond.Circle.Story = story;
            foreach (var other in bond.Stories.Where(each => each != story && each.Told is null && Takes(each)))
            {
                _book.Merge(story, other);
            }
        }

        circles.ForEach(circle => circle.Add(incident));
        return story;

        bool IsToldAndTakes(Story? each) => each?.Told is not null && Takes(each);

        // One that is already resolved takes only what is being read again.
        bool Takes(Story? each) => each is { IsGone: false, IsComplete: false, OpenMembers: > 0 }
            && time >= each.FirstOpenedAt - _window && time <= each.LastOpenedAt + _window
            && time <= each.FirstOpenedAt + (LongestChain * _window)
            && (each.Told is null || each.IsFiring || time <= each.Told.Time?.Ticks);
    }

    public void Prune()
    {
        _fleet.Prune();
        _parts.RemoveWhere(circle => circle.Prune());
    }

    private Circle CircleOf(string part) => _parts.GetValueOrDefault(part) ?? (_parts[part] = new Circle());

    private List<Bond> Bonds(List<Circle> circles, long time)
    {
        var rate = _background.RateAt(time);
        var earlier = _fleet.Count - Around(_fleet, time).Count;
        List<Bond> bonds = [];
        foreach (var circle in circles)
        {
            var (first, count) = Around(circle, time);
            if (count == 0)
            {
                continue;
            }

            var share = circle == _fleet ? 1 : (circle.Count - count + 0.5) / (earlier + 1);
            var span = Math.Max(time, circle[first + count - 1].OpenedAt) - Math.Min(time, circle[first].OpenedAt);
            var expected = rate * share * Math.Max((double)span / _window, ShortestSpan);
            var isClose = (share <= Rare && rate * share <= Rare) || _background.IsCrowd(1, expected, rate);
            if (isClose || _background.IsCrowd(count, expected, rate))
            {
                bonds.Add(new(circle, first, count, isClose));
            }
        }

        return bonds;
    }

    private (int First, int Count) Around(Circle circle, long time)
    {
        var first = circle.CountBefore(time - _window);
        return (first, circle.CountBefore(time + _window + 1) - first);
    }

    /// <summary>The neighbours in one circle, which the incident belongs with.</summary>
    private sealed record Bond(Circle Circle, int First, int Count, bool IsClose)
    {
        public IEnumerable<Story> Stories => Enumerable.Range(First, Count).Select(index => Circle[index].Story);
    }
}
