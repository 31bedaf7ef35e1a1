using Ldof.Triage.Stories;

namespace Ldof.Triage;

/// <summary>Top-n for the whole fleet: admits a story that ranks among the last week's strongest.</summary>
internal sealed class Budget(double pagesPerDay)
{
    private const int Days = 7;

    private readonly Dictionary<Story, Entry> _entries = [];
    private readonly SortedSet<Entry> _strongestFirst = new(Comparer<Entry>.Create(
        (a, b) => (b.Strength, a.Serial).CompareTo((a.Strength, b.Serial))));

    private long _serial;
    private long? _since;

    /// <summary>Takes note of a story's present strength.</summary>
    public void Enter(Story story, long now)
    {
        _since ??= now;
        var before = _entries.GetValueOrDefault(story);
        if (before is not null)
        {
            _strongestFirst.Remove(before);
        }

        _strongestFirst.Add(_entries[story] = new(story, story.Strength, before?.Serial ?? _serial++, now));
    }

    /// <summary>Of equally strong ones, the earlier ranks first.</summary>
    public HashSet<Story> Admitted(long now)
    {
        var days = Math.Clamp((double)(now - (_since ?? now)) / TimeSpan.TicksPerDay, 1, Days);
        var places = Math.Max(1, pagesPerDay * days);
        HashSet<Story> admitted = [];
        List<Entry> stale = [];
        foreach (var entry in _strongestFirst.TakeWhile(_ => admitted.Count + 1 <= places))
        {
            if (entry.Story.IsGone || now - entry.At > Days * TimeSpan.TicksPerDay)
            {
                stale.Add(entry);
            }
            else
            {
                admitted.Add(entry.Story);
            }
        }

        _strongestFirst.ExceptWith(stale);
        return admitted;
    }

    public void Prune()
    {
        _entries.RemoveWhere(entry => entry.Story.IsGone);
        _strongestFirst.RemoveWhere(entry => entry.Story.IsGone);
    }

    private sealed record Entry(Story Story, double Strength, long Serial, long At);
}
