using System.Runtime.CompilerServices;
using Ldof.Core.Batches;
using Ldof.Core.Incidents;
using Ldof.Core.Methods;
using Ldof.Core.Numerics;
using Ldof.Core.Options;
using Ldof.Core.Scoring;
using Ldof.Core.State;
using Ldof.Core.Windows;

namespace Ldof.Core.Exact;

/// <summary>LDOF, and the other methods that score a whole point by its nearest neighbours in one window.</summary>
internal sealed class ExactMethod(DetectorDefinition detector) : IMethod
{
    /// <summary>Shared by the judges of all partitions, which one thread runs.</summary>
    private readonly Lazy<ArrivalScorer> _explainer = new(() => new(detector.Scoring), isThreadSafe: false);

    public ScoringOptions Scoring => detector.Scoring;

    public PointNeeds Needs { get; } = new(detector.ShingleLag + detector.Options.K + 1, FollowsKeys: false);

    public IReadOnlyList<Check> Checks => [OutlierCheck.Instance];

    public IEnumerable<Section> Sections => [KeyWindow.Section, KeyRanker.Section];

    public long BytesFor(int dimensions) => PointWindow.BytesFor(dimensions, detector.Capacity, Scoring);

    public IWindows OpenWindows(OwnedState state) => new Windows(detector, state.Take(KeyWindow.Section));

    public IJudge OpenJudge(OwnedState state, AlertBuilder alerts) =>
        new ExactJudge(detector, state.Take(KeyRanker.Section), alerts, _explainer);

    private sealed class Windows(DetectorDefinition detector, PerKey<KeyWindow> windows) : IWindows
    {
        [MethodImpl(Hot.Path)]
        public INeighbourhoods Add(Points points, ReadOnlySpan<int> places, ViewArena arena)
        {
            var all = points.All;
            var found = new DueWindows(detector, places.Length, arena);
            var warm = 0;
            foreach (var place in places)
            {
                warm += all[place].Dimensions > 0 && windows[all[place].Window].Add(points, place, found) ? 1 : 0;
            }

            points.Context.Counters.Add(Counted.Unscored, places.Length - warm);
            points.Context.Counters.Add(Counted.Unreached, warm - found.FirstScores);
            return found;
        }
    }
}
