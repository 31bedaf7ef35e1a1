using Ldof.Core.Batches;
using Ldof.Core.Incidents;
using Ldof.Core.Methods;
using Ldof.Core.Options;
using Ldof.Core.State;

namespace Ldof.Core.Deciding;

/// <summary>Puts alerts into words, and makes the messages that have no score, such as resolutions.</summary>
internal sealed class IncidentMessages(DetectorDefinition detector, DetectorPartition partition, AlertBuilder alerts)
{
    /// <param name="worst">The highest score of its incident, or its own if it has none.</param>
    public Alert Firing(Alert alert, KeyHandle key, Alarm alarm, double worst)
    {
        var lead = alarm.Lead;
        var others = alarm.Departures.DistinctBy(each => each.Feature % key.Layout.Count).Count() - 1;
        return alert with
        {
            Status = AlertStatus.Firing,
            Reason = lead.Check.Reason,
            Severity = Severities.Of(worst, detector),
            Summary = SummarySentence.Firing(
                NameOf(lead, key), key.Name, alarm, detector.Options.Smooth > 1, others, alert.Since),
        };
    }

    /// <param name="origin">The key's own event, or for a key that is forgotten, the one that pushed it out.</param>
    public Alert Resolved(KeyHandle key, in EventOrigin origin, Resolution resolution)
    {
        var lead = resolution.Lead;
        var isForgotten = resolution.Outcome == IncidentOutcome.Forgotten;
        var alert = alerts.Start(key, origin);
        return alert with
        {
            IdSuffix = isForgotten ? $"#forgotten-{AlertBuilder.HashOf(key)}" : $"{alert.IdSuffix}#resolved",
            Status = AlertStatus.Resolved,
            Incident = resolution.Id,
            Reason = lead.Check.Reason,
            Severity = Severities.Of(resolution.Worst, detector),
            Summary = SummarySentence.Resolved(NameOf(lead, key), key.Name, resolution),
            Outcome = resolution.Outcome,
            Features = isForgotten ? [] : [new AlertFeature(NameOf(lead, key), lead.Value, lead.Expected, share: 1)],
            History = HistoryOf(key, resolution.Excursions, lead.Feature),
        };
    }

    /// <summary>Stands for the alert that opened it, as far as the saved state tells. It is never sent.</summary>
    public Alert Restored(KeyHandle key, string id, Incident incident)
    {
        var lead = incident.Excursions[0].Start;
        var alert = alerts.Start(key, new EventOrigin(0, incident.Spell.Start > 0 ? incident.Spell.Start : null)) with
        {
            Id = id,
            Incident = id,
            Score = incident.Worst,
            Features = [new AlertFeature(NameOf(lead, key), lead.Value, lead.Expected, share: 1)],
            History = HistoryOf(key, incident.Excursions, lead.Feature),
        };
        return Firing(alert, key, new Alarm(incident.Worst, [lead]), incident.Worst);
    }

    /// <summary>That of the feature which a message names comes first.</summary>
    public List<FeatureHistory> HistoryOf(KeyHandle key, IEnumerable<Excursion> excursions, int lead) =>
    [
        .. from excursion in excursions.Where(each => each.Trace is not null).DistinctBy(each => each.Start.Feature)
           orderby excursion.Start.Feature != lead
           select excursion.Trace!.ToHistory(NameOf(excursion.Start, key)),
    ];

    public Alert Silence(in SilenceChange change)
    {
        var key = change.Key;
        var source = partition.SourceAt(change.OpenedIn);
        var suffix = key is null ? "#idle" : $"#silence-{AlertBuilder.HashOf(key)}";
        var subject = key?.Name ?? (source.Partition is { } number ? $"{source.Name}/{number}" : source.Name);
        var alert = alerts.Start(key, change.Origin) with { IdSuffix = suffix };
        return alert with
        {
            IdSuffix = change.Outcome is null ? suffix : $"{suffix}#resolved",
            Status = change.Outcome is null ? AlertStatus.Firing : AlertStatus.Resolved,
            Incident = (alert with { Source = source }).Id,
            Reason = AlertReason.Silence,
            Severity = key is null ? AlertSeverity.Critical : AlertSeverity.Warning,
            Summary = SummarySentence.Silence(subject, change.Length, change.Outcome),
            Outcome = change.Outcome,
        };
    }

    public Alert New(in NewValue found) => alerts.Start(found.Key, found.Origin) with
    {
        IdSuffix = detector.Options.HasElements ? $"#{found.Origin.Element}#new" : "#new",
        Status = AlertStatus.Firing,
        Reason = AlertReason.New,
        Severity = AlertSeverity.Warning,
        Summary = SummarySentence.New(detector.Options.New!, found.Key.Name, found.Value),
    };

    private string NameOf(in Departure departure, KeyHandle key) => detector.NamesOf(key.Layout)[departure.Feature];
}
