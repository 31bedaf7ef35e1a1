using System.Runtime.CompilerServices;
using Ldof.Core.Batches;
using Ldof.Core.Incidents;
using Ldof.Core.Methods;
using Ldof.Core.Monitoring.Checks;
using Ldof.Core.Numerics;
using Ldof.Core.Options;
using Ldof.Core.Windows;

namespace Ldof.Core.Monitoring;

/// <summary>An event in which a check found something. Its score is the judge's to make.</summary>
/// <param name="departures">Of each feature that scores 1/2 or more its strongest, highest first.</param>
internal sealed class MonitorCandidate(int place, Departure[] departures, Combination? combination) : Candidate(place)
{
    public Departure[] Departures => departures;

    public Combination? Combination => combination;
}

/// <summary>
/// What the checks of single features found in one shard's points, and the windows for LDOF over them.
/// </summary>
internal sealed class MonitorViews : INeighbourhoods
{
    private readonly DetectorDefinition _detector;
    private readonly ViewArena _arena;
    private readonly bool _wantsBands;
    private readonly PooledList<View> _views;
    private readonly PooledList<Band> _bands;
    private readonly List<Departure> _found = [];

    public MonitorViews(DetectorDefinition detector, Points points, ReadOnlySpan<int> places, ViewArena arena)
    {
        (_detector, _arena, _wantsBands) = (detector, arena, points.Context.WantsBands);
        _views = new(places.Length);
        _bands = new(places.Length);
    }

    /// <summary>How many of the points are judged.</summary>
    public int Count => _views.Count;

    [MethodImpl(Hot.Path)]
    public void Add(Points points, int place, LoggedWindows key)
    {
        ref readonly var point = ref points.All[place];
        var next = new MonitorEvent(points.InputsOf(point), point.Origin.Time, point.Records);
        if (key.Take(next) is not { } windows)
        {
            return;
        }

        var (isWarm, features) = (windows.IsWarm, point.Dimensions);
        _found.Clear();
        windows.Add(next, BandScoreOf(point), _bands.Reserve(features), _found);
        if (isWarm && _detector.Rules.HasLimits)
        {
            LookAtLimits(point.Key.Layout, windows);
        }

        if (isWarm || _found.Count > 0)
        {
            var latest = windows.Combinations?.Points;
            var isDue = latest?.Count >= Math.Min(CombinationCheck.WarmUp * _detector.Options.K, _detector.Capacity);
            ref var view = ref _views.Add();
            (view.Place, view.BandsAt, view.Features) = (place, _bands.Count, features);
            view.Departures = _found.Count > 0 ? WithPasts(windows) : null;
            view.Points = isDue ? latest!.View(latest.Start, _arena) : null;
            _bands.Advance(features);
        }
    }

    [MethodImpl(Hot.Path)]
    public void Score(Scores scores, ScoringTools tools)
    {
        var bands = scores.OpenBands();
        foreach (ref readonly var view in _views.Items)
        {
            scores.ByPoint[view.Place] = 0;
            bands[view.Place] = _bands.Slice(view.BandsAt, view.Features);
            var combination = view.Points is { } points
                ? CombinationCheck.Look(points, bands[view.Place].Span, tools.Kernel.Value, _detector.Options.K)
                : null;
            if (view.Departures is null && combination is null)
            {
                tools.Tally[Counted.Pruned]++;
            }
            else
            {
                scores.Candidates.Add(new MonitorCandidate(view.Place, view.Departures ?? [], combination));
            }
        }
    }

    public void Dispose()
    {
        foreach (ref readonly var view in _views.Items)
        {
            view.Points?.Release();
        }

        _views.Dispose();
        _bands.Dispose();
    }

    /// <summary>Several features alert together if each gets half the way.</summary>
    private double BandScoreOf(in Point point) => !_wantsBands ? 0
        : point.Dimensions > 1 ? Gauge.Pruned
        : Math.Max(Gauge.Pruned, _detector.MinScoreAt(point.Number));

    /// <summary>The strongest may come to be shown, by when the windows have moved on.</summary>
    private Departure[] WithPasts(MonitorWindows windows) =>
    [
        .. _found.OrderByDescending(each => each.Score)
            .Select((each, i) => i < Trace.MostFeatures ? each with { Past = windows.PastOf(each.Feature) } : each),
    ];

    private void LookAtLimits(FeatureLayout layout, MonitorWindows windows)
    {
        for (var j = 0; j < layout.Count; j++)
        {
            if (_detector.Rules.LimitOf(layout.Names[j]) is { } limit
                && LimitCheck.Look(windows.Features[j], j, limit, _detector.Horizon) is { } departure)
            {
                _found.Add(departure);
            }
        }
    }

    private struct View
    {
        public int Place;
        public int BandsAt;
        public int Features;
        public Departure[]? Departures;
        public WindowView? Points;
    }
}
