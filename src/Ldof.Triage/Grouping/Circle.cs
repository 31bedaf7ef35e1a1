using Ldof.Triage.Stories;

namespace Ldof.Triage.Grouping;

/// <summary>The incidents of the whole fleet, or of the keys that share one part, in the order they opened.</summary>
internal sealed class Circle
{
    private readonly List<Incident> _incidents = new(1);

    public int Count => _incidents.Count;

    /// <summary>Where its latest crowd went.</summary>
    public Story? Story { get; set; }

    public Incident this[int index] => _incidents[index];

    public void Add(Incident incident) => _incidents.Insert(CountBefore(incident.OpenedAt + 1), incident);

    public int CountBefore(long time)
    {
        var (low, high) = (0, _incidents.Count);
        while (low < high)
        {
            var middle = (low + high) / 2;
            (low, high) = _incidents[middle].OpenedAt < time ? (middle + 1, high) : (low, middle);
        }

        return low;
    }

    /// <summary>Drops what has been forgotten. True if nothing is left.</summary>
    public bool Prune()
    {
        _incidents.RemoveAll(incident => incident.Story.IsGone);
        Story = Story is { IsGone: false } ? Story : null;
        return _incidents.Count == 0;
    }
}
