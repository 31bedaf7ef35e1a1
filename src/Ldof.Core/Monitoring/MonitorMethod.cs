using System.Runtime.CompilerServices;
using Ldof.Core.Batches;
using Ldof.Core.Incidents;
using Ldof.Core.Keys;
using Ldof.Core.Methods;
using Ldof.Core.Monitoring.Checks;
using Ldof.Core.Monitoring.Memory;
using Ldof.Core.Numerics;
using Ldof.Core.Options;
using Ldof.Core.State;
using Ldof.Core.Windows;

namespace Ldof.Core.Monitoring;

/// <summary>Several checks of each feature of a metric, and LDOF over them all.</summary>
internal sealed class MonitorMethod(DetectorDefinition detector) : IMethod
{
    /// <summary>A check's last values and its bookkeeping.</summary>
    private const int BytesPerCheck = 600;

    public ScoringOptions Scoring => ScoringFor(detector);

    public PointNeeds Needs { get; } = new(MonitorWindows.EventsToWarm, FollowsKeys: true, WarmBytes: 3000);

    public IReadOnlyList<Check> Checks => AllChecks.All;

    public IEnumerable<Section> Sections => [LoggedWindows.Section, JointScore.Section];

    public static ScoringOptions ScoringFor(DetectorDefinition detector) =>
        detector.Scoring with { Method = ScoreMethod.Blend };

    public long BytesFor(int dimensions)
    {
        var perCheck = BytesPerCheck + (2L * sizeof(short) * BlockWindow.MostBlocks);
        return (dimensions * (SlotHistory.MostBytes + (AllChecks.For(detector).Length * perCheck)))
            + (dimensions > 1 ? PointWindow.BytesFor(dimensions, detector.Capacity, Scoring) : 0);
    }

    public void Upgrade(RestoredKeys keys)
    {
        var (windows, incidents) = (keys.Of(LoggedWindows.Section), keys.Of(IncidentTracker.SectionFor(Checks)));
        foreach (var key in keys.All)
        {
            windows.Find(key.Handle)?.Upgrade(incidents.Find(key.Handle)?.Open);
        }
    }

    public IWindows OpenWindows(OwnedState state) => new Windows(detector, state.Take(LoggedWindows.Section));

    public IJudge OpenJudge(OwnedState state, AlertBuilder alerts) =>
        new MonitorJudge(detector, state.Take(JointScore.Section), alerts);

    private sealed class Windows(DetectorDefinition detector, PerKey<LoggedWindows> windows) : IWindows
    {
        [MethodImpl(Hot.Path)]
        public INeighbourhoods Add(Points points, ReadOnlySpan<int> places, ViewArena arena)
        {
            var views = new MonitorViews(detector, points, places, arena);
            foreach (var place in places)
            {
                views.Add(points, place, windows[points.All[place].Key]);
            }

            points.Context.Counters.Add(Counted.Unscored, places.Length - views.Count);
            return views;
        }
    }
}
