using System.Runtime.InteropServices;
using Ldof.Core.Batches;
using Ldof.Core.Incidents;
using Ldof.Core.Methods;
using Ldof.Core.Options;
using Ldof.Core.State;

namespace Ldof.Core.Deciding;

/// <summary>Takes each of one partition's candidates through the steps to an alert, any of which may hold it.</summary>
internal sealed class PartitionDecider
{
    private readonly DetectorOptions _options;
    private readonly OwnedState _state;
    private readonly IJudge _judge;
    private readonly PerKey<Cooldown> _cooldowns;
    private readonly PartitionIncidents _incidents;
    private readonly Tally _tally = new();

    public PartitionDecider(DetectorDefinition detector, IMethod method, DetectorPartition partition)
    {
        var alerts = new AlertBuilder(detector, partition);
        _options = detector.Options;
        _state = partition.Opening.ForStage();
        _judge = method.OpenJudge(_state, alerts);
        _cooldowns = _state.Take(Cooldown.Section);
        _incidents = new PartitionIncidents(detector, method, partition, alerts, _state);
    }

    public static IEnumerable<Section> SectionsFor(IMethod method) =>
        [Cooldown.Section, IncidentTracker.SectionFor(method.Checks)];

    public Rulings Decide(Survivors batch)
    {
        List<Finding> findings = [];
        List<(KeyHandle, long)> calm = [];
        foreach (ref readonly var reading in CollectionsMarshal.AsSpan(batch.Readings))
        {
            if (Decide(reading, batch.Context) is { } finding)
            {
                findings.Add(finding with { Trigger = reading.Point.Trigger });
            }

            if (!_judge.Follow(reading) && _incidents.Of(reading) is { IsOpen: false })
            {
                calm.Add((reading.Point.Key, reading.Point.Number));
            }
        }

        _incidents.Finish(batch, findings);
        _tally.MoveTo(batch.Context.Counters);
        batch.End.ApplyTo(_state);
        batch.End.Checkpoint?.IsComplete = true;
        var inOrder = findings.OrderBy(finding => batch.End.Arrivals.GetValueOrDefault(finding.Trigger));
        return new Rulings(batch.Context.IsMuted ? [] : [.. inOrder], calm);
    }

    private Finding? Decide(in Reading reading, BatchContext batch)
    {
        if (reading.Candidate is null || Holds(_judge.Judge(reading, _incidents.Of(reading))))
        {
            return _incidents.Pass(reading, batch);
        }

        long? suppressed = null;
        if (Holds(OldNews(reading) ?? Cooling(reading, out suppressed)))
        {
            _incidents.NoteHeld(reading);
            return null;
        }

        _tally[Counted.Alerts]++;
        var finding = _judge.Describe(reading);
        return finding with { Alert = _incidents.NoteSent(finding.Alert with { Suppressed = suppressed }, reading) };
    }

    private bool Holds(Counted? outcome)
    {
        if (outcome is { } held)
        {
            _tally[held]++;
        }

        return outcome is not null;
    }

    private Counted? OldNews(in Reading reading) => _incidents.IsNews(reading) ? null : Counted.Ongoing;

    private Counted? Cooling(in Reading reading, out long? suppressed)
    {
        suppressed = null;
        if (_options.Cooldown is not { } length)
        {
            return null;
        }

        var (sequence, now) = reading.Candidate!.MomentOf(reading.Point);
        suppressed = _cooldowns[reading.Point.Key].Admit(length, sequence, now, reading.Candidate.Score);
        return suppressed is null ? Counted.Suppressed : null;
    }
}
