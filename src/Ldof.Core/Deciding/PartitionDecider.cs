using System.Runtime.InteropServices;
using Ldof.Core.Batches;
using Ldof.Core.Incidents;
using Ldof.Core.Keys;
using Ldof.Core.Methods;
using Ldof.Core.Options;
using Ldof.Core.State;

namespace Ldof.Core.Deciding;

/// <summary>Takes each of one partition's candidates through the steps to an alert, any of which may hold it.</summary>
internal sealed class PartitionDecider
{
    private readonly DetectorDefinition _detector;
    private readonly OwnedState _state;
    private readonly AlertBuilder _alerts;
    private readonly IJudge _judge;
    private readonly PerKey<Cooldown> _cooldowns;
    private readonly PartitionIncidents _incidents;
    private readonly Tally _tally = new();
    private Handover? _handover;
    private MutedOpenings? _muted;

    public PartitionDecider(DetectorDefinition detector, IMethod method, DetectorPartition partition)
    {
        _detector = detector;
        _state = partition.Opening.ForStage();
        _handover = partition.Opening.Handover;
        _muted = _handover is { KnowsWhatWasSent: false } ? new() : null;
        _alerts = new AlertBuilder(detector, partition);
        _judge = method.OpenJudge(_state, _alerts);
        _cooldowns = _state.Take(Cooldown.Section);
        _incidents = new PartitionIncidents(detector, method, partition, _alerts, _state);
        _incidents.Resolved += key =>
        {
            _cooldowns.Find(key)?.End();
            _tally[Counted.Resolved]++;
        };
    }

    public static IEnumerable<Section> SectionsFor(IMethod method) =>
        [Cooldown.Section, IncidentTracker.SectionFor(method.Checks)];

    public Rulings Decide(Survivors batch)
    {
        List<Finding> overdue = [];
        if (_handover is not null && !batch.Context.IsMuted)
        {
            overdue = [.. _incidents.TakeOver(_handover), .. _muted?.All ?? []];
            (_handover, _muted) = (null, null);
        }

        var restored = _incidents.Restored(batch.End);
        List<Finding?> findings = [];
        List<(KeyHandle, long)> calm = [];
        Queue<StoppedKey> stopped = new(batch.End.Stopped);
        foreach (ref readonly var reading in CollectionsMarshal.AsSpan(batch.Readings))
        {
            while (stopped.TryPeek(out var next) && next.Place <= reading.Place)
            {
                findings.Add(_incidents.Forget(next.Key, stopped.Dequeue().Cause, hasStopped: true));
            }

            if (Decide(reading) is { } finding)
            {
                findings.Add(finding with { Trigger = reading.Point.Trigger });
            }

            if (_incidents.Of(reading) is { Open: null })
            {
                calm.Add((reading.Point.Key, reading.Point.Number));
            }
        }

        findings.AddRange(stopped.Select(each => _incidents.Forget(each.Key, each.Cause, hasStopped: true)));
        findings.AddRange(_incidents.Finish(batch));
        _tally.MoveTo(batch.Context.Counters);
        batch.End.ApplyTo(_state);
        batch.End.Checkpoint?.IsComplete = true;
        var inOrder = findings.OfType<Finding>().OrderBy(each => batch.End.Arrivals.GetValueOrDefault(each.Trigger));
        _muted?.Hear(inOrder);
        return new Rulings(batch.Context.IsMuted ? [] : [.. overdue, .. inOrder], calm, restored);
    }

    private Finding? Decide(in Reading reading)
    {
        var incident = _incidents.Of(reading);
        if (reading.Candidate is not { } candidate || Holds(candidate, _judge.Judge(reading, incident)))
        {
            return Pass(reading, incident);
        }

        long? suppressed = null;
        var waits = Holds(candidate, TooEarly(reading, incident) ?? TooBrief(reading, incident, candidate.Alarm?.Lead));
        if (waits || Holds(candidate, OldNews(candidate, incident) ?? Cooling(reading, incident, out suppressed)))
        {
            incident?.Note(candidate.Alarm!, isTold: waits, reading.Event);
            return null;
        }

        _tally[candidate.Outcome = Counted.Alerts]++;
        var finding = _judge.Describe(reading);
        var alert = finding.Alert with { Suppressed = suppressed };
        return finding with { Alert = _incidents.Send(alert, candidate.Alarm, reading) };
    }

    /// <summary>A reading that is no alarm may end an incident, or be the one at which a waiting one is due.</summary>
    private Finding? Pass(in Reading reading, IncidentTracker? incident)
    {
        if (incident?.Open is null)
        {
            return null;
        }

        // Before the event is counted, as for an alarm.
        var isDue = !incident.IsAnnounced && (TooEarly(reading, incident) ?? TooBrief(reading, incident, null)) is null;
        if (incident.Pass(reading.Event, out var away) is { } resolution)
        {
            return _incidents.Resolve(reading.Point.Key, reading.Point.Origin, resolution);
        }

        if (isDue && away is not null && incident.Open.Spell.Calm == 0)
        {
            var alarm = new Alarm(incident.Open.Worst, [away.Now(reading.Event)]);
            _tally[Counted.Delayed]++;
            var alert = _incidents.Announce(_alerts.Build(reading, alarm), alarm, reading);
            return new Finding(alert, reading.Point.Origin, Evidence: null);
        }

        if (!incident.IsAnnounced && _detector.Options.For is not null && incident.Open.Spell.IsBroken)
        {
            incident.Forget();
        }

        return null;
    }

    private bool Holds(Candidate candidate, Counted? outcome)
    {
        if (outcome is { } held)
        {
            _tally[candidate.Outcome = held]++;
        }

        return outcome is not null;
    }

    private Counted? TooEarly(in Reading reading, IncidentTracker? incident) =>
        _detector.IsQuietAt(reading.Point.Origin.Time) && incident?.IsAnnounced != true ? Counted.Quiet : null;

    private Counted? TooBrief(in Reading reading, IncidentTracker? incident, Departure? lead)
    {
        if (_detector.Options.For is not { } length || incident!.IsAnnounced || lead is { Check.HasLasted: true })
        {
            return null;
        }

        var spell = incident.Open?.Spell;
        var lasted = length.IsTime ? reading.Point.Origin.Time - spell?.Start ?? 0 : (spell?.Events ?? 0) + 1;
        return lasted < length.Amount ? Counted.TooBrief : null;
    }

    private static Counted? OldNews(Candidate candidate, IncidentTracker? incident) =>
        incident is not { IsAnnounced: true } || incident.HasHeadline(candidate.Alarm!)
        || incident.Open!.IsNews(candidate.Alarm!)
            ? null
            : Counted.Ongoing;

    private Counted? Cooling(in Reading reading, IncidentTracker? incident, out long? suppressed)
    {
        suppressed = null;
        if (_detector.Options.Cooldown is not { } length)
        {
            return null;
        }

        var candidate = reading.Candidate!;
        var (sequence, now) = candidate.MomentOf(reading.Point);
        var isUrgent = incident is { Open: not null, IsAnnounced: false }
            || incident?.HasHeadline(candidate.Alarm!) == true;
        suppressed = _cooldowns[reading.Point.Key].Admit(length, sequence, now, candidate.Score, isUrgent);
        return suppressed is null ? Counted.Suppressed : null;
    }
}
