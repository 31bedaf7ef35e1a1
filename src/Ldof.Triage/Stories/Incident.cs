using Ldof.Core;

namespace Ldof.Triage.Stories;

/// <summary>
/// A worker's incident, or a run of one key's alerts that belong to none. Times are ticks: those of its events, unless
/// they are said to be by triage's clock, which never goes back.
/// </summary>
internal sealed class Incident(Alert first, long openedAt, long seenAt)
{
    private const int MostFeatures = 20;
    private const int MostDepartures = 20;
    private const int LargestEvent = 4096;

    /// <summary>An incident that opens so much later must be twice as marked to come first.</summary>
    private const double HeadStart = 10 * TimeSpan.TicksPerMinute;

    private double _asOrigin;

    public string Id { get; } = first.Incident ?? first.Id;

    public string? Group { get; } = first.Group;

    /// <summary>No worker will resolve it.</summary>
    public bool EndsByItself { get; } = first.Incident is null;

    public long OpenedAt => openedAt;

    /// <summary>When it opened, by triage's clock.</summary>
    public long SeenAt => seenAt;

    /// <summary>When it last fired, by triage's clock.</summary>
    public long HeardAt { get; private set; }

    /// <summary>When it next changes without a message, by triage's clock.</summary>
    public long? WakeAt { get; set; }

    public long? ClosedAt { get; private set; }

    public IncidentOutcome? Outcome { get; private set; }

    public bool IsOpen => ClosedAt is null;

    public Story Story { get; set; } = null!;

    /// <summary>Its last firing message.</summary>
    public Alert Latest { get; private set; } = first;

    public Course Course { get; } = new();

    /// <summary>The furthest for each feature and direction that has led.</summary>
    public Departure[] Departures { get; private set; } = [];

    public double? Score { get; private set; }

    public bool IsCritical { get; private set; }

    public double HowFar { get; private set; }

    /// <summary>How often it has doubled the usual length of an incident.</summary>
    public int Doublings { get; set; }

    /// <summary>The id of the verdict that holds it back.</summary>
    public string? ExcusedBy { get; set; }

    /// <summary>Higher for a likelier origin.</summary>
    public double Precedence => ExcusedBy is null ? Math.Log2(_asOrigin) - (openedAt / HeadStart) : double.MinValue;

    public void Fire(Alert alert, long now)
    {
        HeardAt = now;
        Course.Extend(alert);
        Latest = alert with
        {
            Event = alert.Event?.Length <= LargestEvent ? alert.Event : null,
            Features = alert.Features.Count <= MostFeatures ? alert.Features : [.. alert.Features.Take(MostFeatures)],
        };
        Score = alert.HasScore ? Math.Max(Score ?? 0, alert.Score) : Score;
        IsCritical |= alert.Severity == AlertSeverity.Critical;
        HowFar = Math.Max(HowFar, Weights.HowFar(alert));
        _asOrigin = Math.Max(_asOrigin, Weights.AsOrigin(alert));

        var departure = Departure.Of(alert);
        if (!Array.Exists(Departures, each => each.HasSideOf(departure) && each.Size >= departure.Size))
        {
            Departures = [departure, .. Departures.Where(each => !each.HasSideOf(departure)).Take(MostDepartures)];
        }
    }

    public void Close(long time, IncidentOutcome outcome) => (ClosedAt, Outcome) = (Math.Max(time, openedAt), outcome);

    /// <summary>Lets go of what only a chart needs.</summary>
    public void Slim()
    {
        Course.Clear();
        if (Latest is not { Event: null, History: [], Features.Count: <= 1 })
        {
            Latest = Latest with { Event = null, History = [], Features = [.. Latest.Features.Take(1)] };
        }
    }
}
