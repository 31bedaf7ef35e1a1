namespace Ldof.Triage.Stories;

/// <summary>What the mere passing of time does to open incidents, and when it next does anything.</summary>
internal sealed class Ageing(bool countsLength)
{
    /// <summary>A run of alerts that belong to no incident ends after so long without one.</summary>
    private const long RunGap = 10 * TimeSpan.TicksPerMinute;

    private const int MostDoublings = 6;
    private const double MedianStep = 1.05;

    private PriorityQueue<Incident, long> _wakes = new();

    /// <summary>
    /// Follows the median. A worker waits for calm before it resolves, so up to this, length says nothing of a fault.
    /// </summary>
    private double _usualLength = TimeSpan.TicksPerHour;

    public long? NextWake => _wakes.TryPeek(out _, out var at) ? at : null;

    public static long? EndOf(Incident incident) => incident.EndsByItself ? incident.HeardAt + RunGap : null;

    public int DoublingsOf(Incident incident, long now) => !countsLength ? 0 : Math.Max(
        incident.Doublings, (int)Math.Clamp(Math.Log2((now - incident.SeenAt + 1) / _usualLength), 0, MostDoublings));

    /// <param name="excusedUntil">By triage's clock.</param>
    public void Plan(Incident incident, long? excusedUntil)
    {
        long? doubling = countsLength && incident.Doublings < MostDoublings
            ? incident.SeenAt + (long)(_usualLength * (2 << incident.Doublings)) + TimeSpan.TicksPerSecond
            : null;
        var next = new[] { doubling, excusedUntil, EndOf(incident) }.Min();

        // An earlier plan stands, and leads here again.
        if (next is { } at && !(incident.WakeAt <= at))
        {
            _wakes.Enqueue(incident, (incident.WakeAt = at).Value);
        }
    }

    /// <summary>Takes the next wake. Null if it has become needless.</summary>
    public Incident? Wake()
    {
        if (!_wakes.TryDequeue(out var incident, out var at) || !incident.IsOpen || incident.WakeAt != at)
        {
            return null;
        }

        incident.WakeAt = null;
        return incident;
    }

    public void Closed(Incident incident)
    {
        var step = incident.ClosedAt - incident.OpenedAt > _usualLength ? MedianStep : 1 / MedianStep;
        _usualLength = Math.Clamp(_usualLength * step, TimeSpan.TicksPerMinute, TimeSpan.TicksPerDay);
    }

    public void Prune() => _wakes = new(_wakes.UnorderedItems.Where(wake => wake.Element.IsOpen));
}
