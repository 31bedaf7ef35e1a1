using System.Runtime.CompilerServices;
using Ldof.Core.Batches;
using Ldof.Core.Incidents;
using Ldof.Core.Methods;
using Ldof.Core.Monitoring.Checks;
using Ldof.Core.Numerics;
using Ldof.Core.Options;
using Ldof.Core.State;
using Ldof.Core.Windows;
using static Ldof.Core.Monitoring.MonitorConstants;

namespace Ldof.Core.Monitoring;

/// <summary>Several checks of each feature of a metric, and LDOF over them all.</summary>
internal sealed class MonitorMethod(DetectorDefinition detector) : IMethod
{
    private const int BytesPerFeature = 2500;

    public static IReadOnlyList<Check> AllChecks { get; } = [.. SeriesCheck.All, CombinationCheck.Instance];

    public ScoringOptions Scoring => ScoringFor(detector);

    public int EventsToWarm => FewestBlocks + 3;

    public bool HasWindowOptions => false;

    /// <summary>Or it would take a recovery for a change.</summary>
    public bool FollowsIncidents => true;

    public IReadOnlyList<Check> Checks => AllChecks;

    public IEnumerable<Section> Sections => [MonitorWindows.Section, KeyJudge.Section];

    public static ScoringOptions ScoringFor(DetectorDefinition detector) =>
        detector.Scoring with { Method = ScoreMethod.Blend };

    /// <summary>With the quarter that a log keeps free to grow into.</summary>
    public long BytesFor(int dimensions)
    {
        var numbers = (SeriesCheck.All.Length * 2L * WindowBlocks) + (3 * SeasonHistory.MostSlots);
        return (((dimensions * numbers) + SeasonHistory.MostSlots) * sizeof(double) * 5 / 4)
            + (dimensions * BytesPerFeature)
            + (dimensions > 1 ? PointWindow.BytesFor(dimensions, detector.Capacity, Scoring) : 0);
    }

    public IWindows OpenWindows(OwnedState state) => new Windows(Scoring, state.Take(MonitorWindows.Section));

    public IJudge OpenJudge(OwnedState state, AlertBuilder alerts) =>
        new MonitorJudge(detector, state.Take(KeyJudge.Section), alerts);

    private sealed class Windows(ScoringOptions scoring, PerKey<MonitorWindows> windows) : IWindows
    {
        [MethodImpl(Hot.Path)]
        public INeighbourhoods Add(Points points, ReadOnlySpan<int> places, ViewArena arena)
        {
            var views = new PooledList<(int, MonitorView)>(places.Length);
            foreach (var place in places)
            {
                ref readonly var point = ref points.All[place];
                var monitor = windows[point.Window];
                var isWarm = monitor.IsWarm;
                var view = monitor.Add(points.ValuesOf(point), point.Origin.Time, arena);
                if (isWarm)
                {
                    views.Add() = (place, view);
                }
            }

            points.Context.Counters.Add(Counted.Unscored, places.Length - views.Count);
            return new Views(scoring, views);
        }
    }

    private sealed class Views(ScoringOptions scoring, PooledList<(int Place, MonitorView View)> views)
        : INeighbourhoods
    {
        [MethodImpl(Hot.Path)]
        public void Score(Scores scores, ScoringTools tools)
        {
            var scorer = new MonitorScorer(scoring, tools.Kernel);
            var usual = scores.OpenUsual();
            foreach (ref readonly var each in views.Items)
            {
                scores.ByPoint[each.Place] = 0;
                usual[each.Place] = each.View.Usual;
                if (scorer.Score(each.View) is { IsPruned: false } found)
                {
                    scores.Candidates.Add(new MonitorCandidate(each.Place, found));
                }
                else
                {
                    tools.Tally[Counted.Pruned]++;
                }
            }
        }

        public void Dispose()
        {
            foreach (ref readonly var each in views.Items)
            {
                each.View.Release();
            }

            views.Dispose();
        }
    }
}
