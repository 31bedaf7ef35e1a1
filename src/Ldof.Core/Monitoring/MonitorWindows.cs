using System.Runtime.CompilerServices;
using Ldof.Core.Numerics;
using Ldof.Core.Options;
using Ldof.Core.Preparing;
using Ldof.Core.State;
using Ldof.Core.Windows;
using static Ldof.Core.Monitoring.MonitorConstants;

namespace Ldof.Core.Monitoring;

/// <summary>All of one key's windows. One thread adds to them, and any thread may read their views meanwhile.</summary>
internal sealed class MonitorWindows : ISavedState
{
    /// <summary>Values are cut off here, which keeps their sums and differences finite.</summary>
    private const double LargestValue = 1e302;

    [ThreadStatic]
    private static List<Suspect>? _suspects;

    private readonly LocalClock _zone;
    private readonly EventClock _clock = new(SlotTicks, patience: ChangeEvents);
    private readonly SeasonHistory _seasons;
    private readonly FeatureWindows[] _features;
    private readonly CombinationWindow? _combination;
    private long _blockEvents;
    private long _blockStart;

    public static KeySection<MonitorWindows> Section { get; } =
        new(tag: 20, version: 1, (detector, features) => new(features, detector));

    public MonitorWindows(int features, DetectorDefinition detector)
    {
        _zone = detector.Clock;
        _seasons = new SeasonHistory(features);
        _features = [.. Enumerable.Range(0, features).Select(feature => new FeatureWindows(feature, _seasons))];
        _combination = features > 1
            ? new CombinationWindow(features, MonitorMethod.ScoringFor(detector), detector.Capacity)
            : null;
    }

    public long Events { get; private set; }

    /// <summary>Whether it holds enough to judge the next event.</summary>
    public bool IsWarm => _features[0].IsWarm;

    /// <param name="time">In UTC ticks. An event with none is judged without seasons.</param>
    [MethodImpl(Hot.Path)]
    public MonitorView Add(ReadOnlySpan<double> values, long? time, ViewArena arena)
    {
        Span<double> bounded = stackalloc double[values.Length];
        for (var j = 0; j < values.Length; j++)
        {
            // Adding zero turns -0 into 0, so that equal values are the same bits however they are sorted.
            bounded[j] = Math.Clamp(values[j], -LargestValue, LargestValue) + 0.0;
        }

        if (time is { } ticks)
        {
            _clock.Advance(ticks);
            _seasons.Add(bounded, _zone.ToLocal(_clock.Now));
        }

        var suspects = _suspects ??= [];
        for (var j = 0; j < _features.Length; j++)
        {
            _features[j].Add(bounded[j], time.HasValue, suspects);
        }

        CountEvent();
        var view = new MonitorView(null, null, _seasons.Usual, _combination?.Add(values, arena));
        if (suspects.Count > 0)
        {
            view = view with { Suspects = [.. suspects], Recent = Array.ConvertAll(_features, f => f.Before) };
            suspects.Clear();
        }

        return view;
    }

    public void Save(StateWriter state, bool whole)
    {
        state.Write(Events);
        state.Write(_blockEvents);
        state.Write(_blockStart);
        _clock.Save(state, whole);
        _seasons.Save(state, whole);
        _combination?.Save(state, whole);
        foreach (var feature in _features)
        {
            feature.Save(state, whole);
        }
    }

    public void Load(StateReader state, int version)
    {
        Events = state.ReadNumber();
        _blockEvents = state.ReadNumber(BlockEvents - 1);
        _blockStart = state.ReadTicks();
        _clock.Load(state, version);
        _seasons.Load(state);
        _combination?.Load(state);
        foreach (var feature in _features)
        {
            feature.Load(state);
        }
    }

    [MethodImpl(Hot.Inline)]
    private void CountEvent()
    {
        if (_blockEvents == 0)
        {
            _blockStart = _clock.Now;
        }

        // A young key has short blocks, so that it soon has enough of them to be judged.
        Events++;
        _blockEvents++;
        if (_blockEvents >= Math.Min(Events / BlockEvents, BlockEvents) || _clock.Now - _blockStart >= BlockTicks)
        {
            _blockEvents = 0;
            foreach (var feature in _features)
            {
                feature.CloseBlocks();
            }
        }
    }
}
