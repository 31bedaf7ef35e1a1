using Ldof.Triage.Stories;

namespace Ldof.Triage.Verdicts;

/// <summary>The verdicts in force, and which incidents they excuse.</summary>
internal sealed class VerdictBook(StoryBook stories)
{
    /// <summary>A fine example covers what goes less than this many times as far, and lasts as many as long.</summary>
    private const double FineSize = 2, FineLength = 4;

    /// <summary>A real example covers what goes at least this share as far.</summary>
    private const double RealSize = 0.9;

    private const double ShortestSeconds = 60;

    /// <summary>Keeps a verdict on a storm within one record.</summary>
    private const int MostExamples = 1000;

    private readonly Dictionary<string, Verdict> _verdicts = [];
    private readonly Dictionary<(string? Detector, string? Key), HashSet<string>> _bySeries = [];
    private readonly HashSet<string> _unmatched = [];
    private readonly HashSet<string> _unsaved = [];

    public IEnumerable<Verdict> InForce => _verdicts.Values.Where(verdict => verdict.Kind != VerdictKind.None);

    /// <summary>The ids of those whose incident or story has not been seen.</summary>
    public IReadOnlyCollection<string> Unmatched => _unmatched;

    public Verdict? On(string id) => _verdicts.GetValueOrDefault(id) is { Kind: not VerdictKind.None } on ? on : null;

    public void Add(Verdict verdict)
    {
        var before = _verdicts.GetValueOrDefault(verdict.Id);
        if (before?.Time > verdict.Time || (before?.Examples is not null && before with { Examples = null } == verdict))
        {
            return;
        }

        _unmatched.Remove(verdict.Id);
        _unsaved.Remove(verdict.Id);
        Keep(verdict);
        if (verdict is { Examples: null, Kind: not VerdictKind.None } && !Match(verdict, before?.Examples))
        {
            _unmatched.Add(verdict.Id);
        }
    }

    /// <summary>True if one has found its incident since the last call.</summary>
    public bool MatchAgain() => _unmatched.RemoveWhere(id => Match(_verdicts[id], otherwise: null)) > 0;

    /// <summary>An example learns its length only now.</summary>
    public void Closed(Incident incident)
    {
        bool IsOfIt(Example example) => example.Seconds is null && example.Incident == incident.Id;
        foreach (var verdict in About(incident).Where(verdict => verdict.Examples!.Any(IsOfIt)).ToList())
        {
            Learn(verdict, verdict.Examples!.Select(
                example => IsOfIt(example) ? example with { Seconds = SecondsOf(incident) } : example));
        }
    }

    /// <summary>The verdict that excuses all that the incident has done, and up to what age; or null.</summary>
    public (string Id, TimeSpan? Until)? Excuse(Incident incident, TimeSpan age)
    {
        (string Id, double Seconds)? shortest = null;
        foreach (var departure in incident.Departures)
        {
            (string Id, double Seconds)? longest = null;
            foreach (var (verdict, example) in Alike(incident, departure))
            {
                var seconds = FineLength * Math.Max(example.Seconds ?? double.PositiveInfinity, ShortestSeconds);
                var size = example.Departure.Size;
                if (verdict.Kind == VerdictKind.Real && departure.Size >= RealSize * size)
                {
                    return null;
                }

                if (verdict.Kind == VerdictKind.Fine && (departure.Size < FineSize * size || departure.Size == 0)
                    && seconds > (longest?.Seconds ?? age.TotalSeconds))
                {
                    longest = (verdict.Id, seconds);
                }
            }

            if (longest is null)
            {
                return null;
            }

            shortest = shortest?.Seconds <= longest.Value.Seconds ? shortest : longest;
        }

        return shortest is var (id, most) ? (id, most < int.MaxValue ? TimeSpan.FromSeconds(most + 1) : null) : null;
    }

    /// <summary>Those whose examples have changed since the last call.</summary>
    public List<Verdict> TakeUnsaved()
    {
        List<Verdict> unsaved = [.. _unsaved.Select(id => _verdicts[id])];
        _unsaved.Clear();
        return unsaved;
    }

    private static double? SecondsOf(Incident incident) =>
        (incident.ClosedAt - incident.OpenedAt) / (double)TimeSpan.TicksPerSecond;

    private IEnumerable<Verdict> About(Incident incident) =>
        _bySeries.GetValueOrDefault((incident.Latest.Detector, incident.Latest.Key))
            ?.Select(id => _verdicts[id]).Where(verdict => verdict.Examples is not null) ?? [];

    private IEnumerable<(Verdict, Example)> Alike(Incident incident, Departure departure) =>
        from verdict in About(incident)
        from example in verdict.Examples!
        where example.Key == incident.Latest.Key && example.Detector == incident.Latest.Detector
            && example.Departure.HasSideOf(departure)
        select (verdict, example);

    private bool Match(Verdict verdict, IReadOnlyList<Example>? otherwise)
    {
        var examples = (
            from incident in stories.Meant(verdict.Id).OrderByDescending(each => each.HowFar)
            from departure in incident.Departures
            select new Example(
                incident.Id, incident.Latest.Detector, incident.Latest.Key, departure, SecondsOf(incident)))
            .Take(MostExamples).ToList();
        if ((examples.Count > 0 ? examples : otherwise) is not { } found)
        {
            return false;
        }

        Learn(verdict, found);
        return true;
    }

    private void Learn(Verdict verdict, IEnumerable<Example> examples)
    {
        Keep(verdict with { Examples = [.. examples] });
        _unsaved.Add(verdict.Id);
    }

    private void Keep(Verdict verdict)
    {
        _verdicts[verdict.Id] = verdict;
        foreach (var series in verdict.Examples?.Select(example => (example.Detector, example.Key)) ?? [])
        {
            (_bySeries.GetValueOrDefault(series) ?? (_bySeries[series] = [])).Add(verdict.Id);
        }
    }
}
