using Ldof.Core.Incidents;
using Ldof.Core.Scoring;
using Ldof.Core.Windows;

namespace Ldof.Core.Monitoring;

/// <summary>How far an event's features are from going together as usual.</summary>
/// <param name="Lead">The feature with the largest share. Its score is 0 if its value is rare by itself.</param>
/// <param name="IsRemote">Whether the event is far from all others, for whatever reason.</param>
internal sealed record CombinationScore(Departure Lead, bool IsRemote, WindowView Points, Explanation Explanation);
