using Ldof.Core.Batches;
using Ldof.Core.Methods;
using Ldof.Core.State;

namespace Ldof.Core.Deciding;

/// <summary>All that the deciding stage gets of a batch. What was pruned has been counted, and is not here.</summary>
/// <param name="Readings">In the order of arrival.</param>
internal sealed record Survivors(BatchContext Context, List<Reading> Readings, BatchEnd End);

/// <summary>What the deciding stage makes of them.</summary>
/// <param name="Findings">In the order of arrival; none for a muted batch.</param>
/// <param name="Calm">Keys with nothing to follow as of their point with this number.</param>
/// <param name="Restored">With a first batch, an alert for each incident that was open before it. None is sent.</param>
internal sealed record Rulings(List<Finding> Findings, List<(KeyHandle Key, long Number)> Calm, List<Alert> Restored);
