namespace Ldof.Core.Monitoring.Scoring;

/// <summary>What the scorer found in one event.</summary>
/// <param name="Departures">For each feature that scores 1/2 or more, its strongest way. Null if there is none.</param>
/// <param name="Recent">With departures: each feature's median over the events before.</param>
/// <param name="Combination">Set if the features together score 1/2 or more.</param>
/// <param name="Usual">Each feature's usual value at this time, if that is known.</param>
internal readonly record struct MonitorScore(
    Departure[]? Departures, double[]? Recent, CombinationScore? Combination, double[]? Usual)
{
    public bool IsPruned => Departures is null && Combination is null;
}
