using Ldof.Core.State;

namespace Ldof.Core.Batches;

/// <summary>A silence that begins or ends.</summary>
/// <param name="Key">Null when the whole partition is idle by the wall clock.</param>
/// <param name="Origin">The record that shows it.</param>
/// <param name="OpenedIn">The position in the message that began it.</param>
/// <param name="Outcome">Null when it begins.</param>
internal readonly record struct SilenceChange(
    KeyHandle? Key, EventOrigin Origin, long OpenedIn, IncidentOutcome? Outcome, TimeSpan Length = default);
