using Ldof.Core.Options;

namespace Ldof.Core.Incidents;

/// <summary>An event that passed the threshold.</summary>
/// <param name="Score">Of the whole event.</param>
/// <param name="Departures">The features that had a part in it, the strongest first. There is at least one.</param>
internal sealed record Alarm(double Score, Departure[] Departures)
{
    public Departure Lead => Departures[0];

    public Headlines Headlines { get; init; }
}

/// <summary>What is news the first time that an incident has it, whatever the score and any cooldown.</summary>
[Flags]
internal enum Headlines
{
    None = 0,
    Critical = 1,
    NearLimit = 2,
    AtLimit = 4,
    LateRecords = 8,
    All = 15,
}

internal static class Severities
{
    /// <summary>An incident is critical at so many times the threshold.</summary>
    public const double CriticalFactor = 3;

    public static AlertSeverity Of(double score, DetectorDefinition detector) =>
        score >= CriticalFactor * detector.Options.MinScore ? AlertSeverity.Critical : AlertSeverity.Warning;
}
