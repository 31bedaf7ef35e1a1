namespace Ldof.Core.Options;

/// <summary>Refuses what the monitor, incidents and the rules for departures cannot work with.</summary>
internal static class MonitorRules
{
    public static string? Problem(DetectorDefinition detector) => detector.Options switch
    {
        { Method: ScoreMethod.Monitor, Peers: not null } =>
            "The monitor follows each key's own history, so it does not go with --peers. Use --method blend for peers.",
        { Method: ScoreMethod.Monitor, Slide: not null } =>
            "The monitor judges each event as it arrives, so leave out --slide.",
        { Method: ScoreMethod.Monitor, Shingle: > 1 } =>
            "The monitor already compares each event with those before it, so leave out --shingle.",
        { Method: ScoreMethod.Monitor, Window.IsTime: true } =>
            "The monitor's --window is the number of events in which it looks for a broken combination of features. "
            + "Give a number, or leave it out: it keeps days and weeks by itself.",
        { Incidents: true, Slide: not null } =>
            "--incidents follows a key's events as they arrive, so it does not go with --slide. Leave one of them out.",
        { Silence.Ticks: < TimeSpan.TicksPerMillisecond } => "--silence is too short. Make it at least 1ms.",
        _ => UnknownFeature(detector),
    };

    /// <summary>Names that only the events can tell, as those of an array's elements, are taken on trust.</summary>
    private static string? UnknownFeature(DetectorDefinition detector)
    {
        List<string> known = [.. detector.Options.Features, .. detector.Formulas?.Names ?? []];
        if (known.Count == 0 || known.Exists(name => name.Contains('*', StringComparison.Ordinal)))
        {
            return null;
        }

        return detector.Rules.Features.Except(known).FirstOrDefault() is { } name
            ? $"--direction or --min-change names {SafeText.Quote(name)}, which is no feature. "
                + $"Use one of {string.Join(", ", known.Take(20).Select(each => SafeText.Quote(each)))}."
            : null;
    }
}
