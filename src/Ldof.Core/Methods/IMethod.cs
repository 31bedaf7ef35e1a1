using Ldof.Core.Batches;
using Ldof.Core.Incidents;
using Ldof.Core.Keys;
using Ldof.Core.Options;
using Ldof.Core.Scoring;
using Ldof.Core.State;
using Ldof.Core.Windows;

namespace Ldof.Core.Methods;

/// <summary>
/// A way to score a stream: its windows, its scoring and its judge. The stages run these, and never ask which method
/// they belong to.
/// </summary>
internal interface IMethod
{
    /// <summary>For its searches among whole points.</summary>
    ScoringOptions Scoring { get; }

    PointNeeds Needs { get; }

    IReadOnlyList<Check> Checks { get; }

    /// <summary>What its windows and its judge save.</summary>
    IEnumerable<Section> Sections { get; }

    /// <summary>About how much memory a key's windows take once they are full.</summary>
    long BytesFor(int dimensions);

    /// <summary>Finishes a restore of what an earlier release has saved.</summary>
    void Upgrade(RestoredKeys keys)
    {
    }

    IWindows OpenWindows(OwnedState state);

    IJudge OpenJudge(OwnedState state, AlertBuilder alerts);
}

/// <summary>A method's part of the index stage: the windows of one shard of a partition's keys.</summary>
internal interface IWindows
{
    /// <param name="places">The shard's points in the batch, each key's together and in order.</param>
    /// <param name="arena">Memory that lasts as long as the result.</param>
    INeighbourhoods Add(Points points, ReadOnlySpan<int> places, ViewArena arena);
}

/// <summary>
/// A method's part of the score stage: read-only views of windows as they stood at each point. Any thread may score
/// them while the windows move on. Dispose of them in order, which lets the windows reuse what they read.
/// </summary>
internal interface INeighbourhoods : IDisposable
{
    /// <summary>Counts the points that it prunes, and adds the others as candidates.</summary>
    void Score(Scores scores, ScoringTools tools);
}

/// <summary>What one scorer's thread lends to a method.</summary>
/// <param name="OnProgress">To be called now and then during long work.</param>
internal sealed record ScoringTools(Lazy<ArrivalScorer> Kernel, Tally Tally, Action? OnProgress);

/// <summary>A method's part of the deciding stage, for one partition. It sees each key's readings in order.</summary>
internal interface IJudge
{
    /// <summary>Why the reading's candidate is no alarm; null if it is one.</summary>
    /// <param name="incident">The key's; null where none are followed.</param>
    Counted? Judge(in Reading reading, IncidentTracker? incident);

    /// <summary>The alert for an alarm that is sent.</summary>
    Finding Describe(in Reading reading);
}
