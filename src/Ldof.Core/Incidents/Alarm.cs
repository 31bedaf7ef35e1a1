namespace Ldof.Core.Incidents;

/// <summary>An event that passed the threshold.</summary>
/// <param name="Score">Of the whole event.</param>
/// <param name="Departures">The features that had a part in it, the strongest first. There is at least one.</param>
internal sealed record Alarm(double Score, Departure[] Departures)
{
    public Departure Lead => Departures[0];
}
