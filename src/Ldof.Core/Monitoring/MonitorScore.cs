using Ldof.Core.Incidents;
using Ldof.Core.Methods;

namespace Ldof.Core.Monitoring;

/// <summary>What the scorer found in one event.</summary>
/// <param name="Departures">For each feature that scores 1/2 or more, its strongest way. Null if there is none.</param>
/// <param name="Recent">With departures: each feature's median over the events before.</param>
/// <param name="Combination">Set if the features together score 1/2 or more.</param>
internal readonly record struct MonitorScore(Departure[]? Departures, double[]? Recent, CombinationScore? Combination)
{
    public bool IsPruned => Departures is null && Combination is null;
}

/// <summary>An event in which the scorer found something. Its score is the judge's to make.</summary>
internal sealed class MonitorCandidate(int place, MonitorScore found) : Candidate(place)
{
    public MonitorScore Found => found;
}
