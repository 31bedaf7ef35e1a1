namespace Ldof.Core.Options;

/// <summary>What a method needs of the stage that makes its points.</summary>
/// <param name="EventsToWarm">How many events a key needs for its first score.</param>
/// <param name="FollowsKeys">
/// Whether each key has a history of its own, in order of time. Then what is well behind is left out, and peers are
/// something to compare with, and not to share a window with.
/// </param>
/// <param name="WarmBytes">The least that a warm key saves for each feature, however little it did before.</param>
internal sealed record PointNeeds(int EventsToWarm, bool FollowsKeys, int WarmBytes = 0);
