using Ldof.Core;
using Ldof.Core.Batches;
using Ldof.Core.Methods;

namespace Ldof.Web.Recording;

/// <summary>
/// A detector's incidents, within a count and a size. Open ones are the last to make room, and those that are drawn
/// the next. Among the rest a worker keeps the latest, and a report the strongest.
/// </summary>
/// <param name="budget">Null for a report, which has time to draw all that it keeps.</param>
internal sealed class IncidentStore(int most, DrawingBudget? budget)
{
    public const int MostBytes = 16 * 1024 * 1024;

    private readonly Dictionary<string, (KeptIncident Incident, KeepPriority Priority)> _byId = [];
    private readonly SortedDictionary<KeepPriority, KeptIncident> _leastFirst = [];
    private long _messages;

    public long Bytes { get; private set; }

    /// <summary>Whether any has had to make room.</summary>
    public bool HasLeftOut { get; private set; }

    public IEnumerable<KeptIncident> All => _byId.Values.Select(each => each.Incident);

    private bool IsFull => _byId.Count >= most;

    public void Add(Finding finding, SeriesName name, KeySeries? series)
    {
        var alert = finding.Alert;
        AlertScene? scene = finding.Evidence is { } evidence
            ? new AlertScene(alert, evidence.Points, evidence.Position, evidence.Explanation)
            : null;
        var draws = budget?.TrySpend(scene) ?? true;
        _messages++;

        // In a flood most alerts would go again at once, so they are not worth building.
        if (alert.Incident is null && IsFull && PriorityOf(false, draws, alert).CompareTo(_leastFirst.First().Key) < 0)
        {
            HasLeftOut = true;
            return;
        }

        var id = alert.Incident ?? alert.Id;
        var incident = Take(id) ?? new KeptIncident(_messages, id, name);
        incident.Add(alert, scene, series, draws);
        Put(incident);
        MakeRoom();
    }

    /// <summary>Takes one that was open in a partition's saved state. It may be kept from an earlier stay.</summary>
    public void Restore(Alert alert, SeriesName name)
    {
        _messages++;
        var incident = Take(alert.Incident!) ?? new KeptIncident(_messages, alert.Incident!, name);
        incident.Restore(alert);
        Put(incident);
        MakeRoom();
    }

    /// <summary>This worker will not see the end of the partition's incidents.</summary>
    public void Leave(DetectorPartition partition)
    {
        var left = All.Where(each => each.IsOpen && each.Series == SeriesName.Of(partition, each.Series.Key)).ToList();
        foreach (var incident in left)
        {
            _messages++;
            Take(incident.Id);
            incident.SetOpen(false);
            Put(incident);
        }
    }

    /// <summary>A silence has no score to compare, and is rare enough to keep.</summary>
    private KeepPriority PriorityOf(bool isOpen, bool isDrawn, Alert lead) => budget is null
        ? new(isOpen, isDrawn, lead.Reason == AlertReason.Silence ? double.MaxValue : lead.Score, -_messages)
        : new(isOpen, isDrawn, Score: 0, _messages);

    private void MakeRoom()
    {
        while (_byId.Count > most || Bytes > MostBytes)
        {
            Take(_leastFirst.First().Value.Id)!.StopExcerpts();
            HasLeftOut = true;
        }
    }

    private void Put(KeptIncident incident)
    {
        var priority = PriorityOf(incident.IsOpen, incident.IsDrawn, incident.Lead.Alert);
        _byId.Add(incident.Id, (incident, priority));
        _leastFirst.Add(priority, incident);
        Bytes += incident.Bytes;
    }

    private KeptIncident? Take(string id)
    {
        if (!_byId.Remove(id, out var kept))
        {
            return null;
        }

        _leastFirst.Remove(kept.Priority);
        Bytes -= kept.Incident.Bytes;
        return kept.Incident;
    }

    private readonly record struct KeepPriority(bool IsOpen, bool IsDrawn, double Score, long Order)
        : IComparable<KeepPriority>
    {
        public int CompareTo(KeepPriority other) =>
            (IsOpen, IsDrawn, Score, Order).CompareTo((other.IsOpen, other.IsDrawn, other.Score, other.Order));
    }
}
