using Ldof.Core;
using Ldof.Triage.Grouping;
using Ldof.Triage.Stories;
using Ldof.Triage.Telling;
using Ldof.Triage.Verdicts;

namespace Ldof.Triage;

/// <param name="Verdicts">With the examples that triage has found for them.</param>
internal sealed record TriageOutput(List<Alert> Messages, List<Verdict> Verdicts);

/// <summary>
/// Turns alerts into stories. It does no I/O, and its clock is the latest time that it has been given. It sends
/// nothing until it is activated, so its state is rebuilt by giving it the same inputs again.
/// </summary>
internal sealed class Triager
{
    private const long Memory = 28 * TimeSpan.TicksPerDay;
    private const long SweepInterval = TimeSpan.TicksPerHour;

    private readonly StoryBook _book = new();
    private readonly HashSet<Incident> _open = [];
    private readonly TriageOptions _options;
    private readonly TriageCounters _counters;
    private readonly VerdictBook _verdicts;
    private readonly Grouper? _grouper;
    private readonly Ageing _ageing;
    private readonly Teller _teller;
    private long _now;
    private long _sweepAt;

    /// <summary>Up to this time, a story may yet turn out to be one that was sent, so judging can wait.</summary>
    private long _recalledUntil;

    public Triager(TriageOptions options, TriageCounters counters)
    {
        (_options, _counters) = (options, counters);
        _verdicts = new VerdictBook(_book);
        _grouper = options.Together is { } together ? new Grouper(_book, together) : null;
        _ageing = new Ageing(countsLength: options.PagesPerDay is not null);
        _teller = new Teller(options, counters);
        View = new FleetView(_book, _verdicts, () => _now);
    }

    public FleetView View { get; }

    /// <param name="clock">What the time is, if the alert's own cannot be trusted for that.</param>
    public void Take(Alert alert, DateTime? clock = null)
    {
        var time = alert.Time?.Ticks ?? _now;
        Advance(clock?.Ticks ?? time);
        var incident = _book.IncidentOf(alert);
        if (alert.Status == AlertStatus.Resolved)
        {
            if (incident is { IsOpen: true })
            {
                incident.Course.Extend(alert);
                Close(incident, alert.Outcome ?? IncidentOutcome.Recovered, alert.Source, time);
            }

            return;
        }

        // A closed one is either being repeated, or has a namesake on a topic that was made anew.
        if (incident is null || time > incident.ClosedAt)
        {
            incident = Open(alert, time);
        }
        else if (incident.IsOpen)
        {
            incident.Story.Change(incident, () => incident.Fire(alert, _now));
        }
        else
        {
            return;
        }

        _book.LimitCharts(incident);
        Assess(incident);
        Rise(incident.Story, alert.Source, time);
    }

    public void Take(Verdict verdict)
    {
        // It is in force from now on, and not for what is waiting to be judged.
        Judge();
        _verdicts.Add(verdict);
        Reassess();
    }

    /// <summary>A message of the story topic.</summary>
    public void Recall(Alert message)
    {
        var (story, time) = (_book.Recall(message), message.Time?.Ticks ?? 0);
        story.TouchedAt = Math.Max(story.TouchedAt, time);
        _recalledUntil = Math.Max(_recalledUntil, time);
    }

    /// <summary>What it has been given so far has been decided on. What follows is for it to decide.</summary>
    public void Activate()
    {
        Judge();
        _teller.IsActive = true;
    }

    /// <summary>Lets time pass, with all that falls due on the way.</summary>
    public void Advance(long time)
    {
        while (true)
        {
            var due = _teller.DueAt is { } at ? Math.Max(at, _recalledUntil) : long.MaxValue;
            if (_ageing.NextWake is { } wake && wake <= Math.Min(time, due))
            {
                _now = Math.Max(_now, wake);
                Age(_ageing.Wake());
            }
            else if (due < time)
            {
                _now = Math.Max(_now, due);
                Judge();
            }
            else
            {
                break;
            }
        }

        _now = Math.Max(_now, time);
        if (_now >= _sweepAt || _book.Incidents.Count >= _options.MostIncidents)
        {
            Sweep();
        }
    }

    /// <summary>Judges now. All the alerts that there are must have been given, or a story may end too soon.</summary>
    public void CatchUp()
    {
        foreach (var story in _book.Stories.Where(story => story.NeedsResolution))
        {
            _teller.Changed(story, _now);
        }

        Judge();
        _counters.Survey(_book);
    }

    /// <summary>At the end of a file. What a worker has left open stays open.</summary>
    public void Finish()
    {
        foreach (var run in _open.Where(incident => incident.EndsByItself).ToList())
        {
            Close(run, IncidentOutcome.Recovered, run.Latest.Source, _now);
        }

        CatchUp();
    }

    /// <summary>What must be written, since the last call.</summary>
    public TriageOutput TakeOutput() => new(_teller.TakeMessages(), _teller.IsActive ? _verdicts.TakeUnsaved() : []);

    private Incident Open(Alert alert, long time)
    {
        var incident = new Incident(alert, time, _now);
        incident.Fire(alert, _now);
        var story = _book.Add(incident);
        story = alert.Time is not null && _grouper is not null ? _grouper.StoryFor(incident, story) : story;
        (story ?? _book.Found(incident)).Add(incident);
        _open.Add(incident);
        _counters.Incidents += _teller.IsActive ? 1 : 0;
        return incident;
    }

    private void Close(Incident incident, IncidentOutcome outcome, RecordSource source, long time)
    {
        var story = incident.Story;
        story.Change(incident, () => incident.Close(time, outcome));
        story.Fall = (source, Math.Max(time, story.Fall?.Time ?? 0));
        _open.Remove(incident);
        _ageing.Closed(incident);
        _verdicts.Closed(incident);
        _teller.Changed(story, _now);
    }

    private void Rise(Story story, RecordSource source, long time)
    {
        (story.HasRisen, story.Rise) = (true, (source, Math.Max(time, story.Rise.Time)));
        _teller.Changed(story, _now);
    }

    /// <summary>Applies its age and the verdicts. True if that makes it count for more.</summary>
    private bool Assess(Incident incident)
    {
        var excuse = _verdicts.Excuse(incident, new TimeSpan(_now - incident.SeenAt));
        var doublings = _ageing.DoublingsOf(incident, _now);
        var hasRisen = excuse is null && (incident.ExcusedBy is not null || doublings > incident.Doublings);
        if (excuse?.Id != incident.ExcusedBy || doublings != incident.Doublings)
        {
            incident.Story.Change(incident, () => (incident.ExcusedBy, incident.Doublings) = (excuse?.Id, doublings));
        }

        _ageing.Plan(incident, incident.SeenAt + excuse?.Until?.Ticks);
        return hasRisen;
    }

    private void Age(Incident? incident)
    {
        if (incident is null)
        {
            return;
        }

        // Its own time, which is behind the clock if its worker is.
        var time = incident.OpenedAt + (_now - incident.SeenAt);
        if (Ageing.EndOf(incident) <= _now)
        {
            Close(incident, IncidentOutcome.Recovered, incident.Latest.Source, time);
        }
        else if (Assess(incident))
        {
            Rise(incident.Story, incident.Latest.Source, time);
        }
    }

    private void Reassess() => _open.ToList().ForEach(Age);

    private void Judge()
    {
        if (_verdicts.MatchAgain())
        {
            Reassess();
        }

        _teller.Judge(_now);
    }

    /// <summary>Forgets what is old, and if there is too much, a tenth of it: first what is over, and oldest.</summary>
    private void Sweep()
    {
        _sweepAt = _now + SweepInterval;
        var excess = _book.Incidents.Count >= _options.MostIncidents ? (_options.MostIncidents / 10) + 1 : 0;
        var stories = _book.Stories.Where(story => _now - story.TouchedAt > Memory).ToList();
        if (excess > 0)
        {
            stories = [.. _book.Stories.OrderBy(story => (story.OpenMembers > 0, story.TouchedAt))
                .TakeWhile(story => (excess -= story.Members.Count) + story.Members.Count > 0)];
        }

        if (stories.Count == 0)
        {
            return;
        }

        foreach (var member in stories.SelectMany(story => story.Members).Where(member => member.IsOpen))
        {
            Close(member, IncidentOutcome.Forgotten, member.Latest.Source, _now);
        }

        if (_teller.DueAt is not null)
        {
            Judge();
        }

        _book.Forget(stories);
        _grouper?.Prune();
        _ageing.Prune();
        _teller.Prune();
    }
}
