using System.Runtime.CompilerServices;
using Ldof.Core.Batches;
using Ldof.Core.Exact;
using Ldof.Core.Incidents;
using Ldof.Core.Monitoring.Checks;
using Ldof.Core.Monitoring.Memory;
using Ldof.Core.Numerics;
using Ldof.Core.Options;
using Ldof.Core.Preparing;
using Ldof.Core.Preparing.Peers;
using Ldof.Core.State;

namespace Ldof.Core.Monitoring;

/// <summary>When a key's newest event is.</summary>
/// <param name="Slot">In local time.</param>
/// <param name="StepTicks">How far apart the key's events are.</param>
internal readonly record struct Moment(bool HasTime, ClockReading Clock, long Slot, long StepTicks);

/// <summary>All that a key's windows take of an event.</summary>
/// <param name="inputs">The values, and under <c>--peers</c> how each stands to the peers'.</param>
/// <param name="time">In UTC ticks. An event with none is judged without seasons.</param>
/// <param name="records">How many it sums up.</param>
internal readonly ref struct MonitorEvent(ReadOnlySpan<double> inputs, long? time, long records)
{
    public ReadOnlySpan<double> Inputs { get; } = inputs;

    public long? Time { get; } = time;

    public long Records { get; } = records;
}

/// <summary>All of one key's windows.</summary>
internal sealed class MonitorWindows
{
    /// <summary>The first event has no number, and the newest block does not count.</summary>
    public const int EventsToWarm = BlockWindow.FewestBlocks + 3;

    private const int BlockEvents = 16;

    /// <summary>A day has more than 16 blocks, so that what comes once a day is not usual at any time.</summary>
    private const long BlockTicks = 82 * TimeSpan.TicksPerMinute;

    /// <summary>Over about so many intervals a key's usual count of records is taken.</summary>
    private const int CountIntervals = 1440;

    private readonly DetectorDefinition _detector;
    private readonly bool[] _isMean;

    /// <summary>Of the features' earlier values, in Unix milliseconds.</summary>
    private readonly RecentValues _times = new(Series.EarlierEvents);

    /// <summary>What is well behind never gets here, unless the key's clock has been set back.</summary>
    private readonly EventClock _clock = new(LateWatch.Tolerance, patience: 1);

    private long _blockEvents;
    private long _blockStart;
    private long _stepTicks;
    private double _usualRecords;

    public MonitorWindows(int features, DetectorDefinition detector)
    {
        _detector = detector;
        _isMean = [.. Enumerable.Range(0, features).Select(j => detector.Formulas?.IsMean(j, features) == true)];
        Features = [.. _isMean.Select(_ => new Series(AllChecks.For(detector)))];
        Combinations = features > 1 ? NewCombinations(features, detector, start: 0) : null;
    }

    public long Events { get; private set; }

    public Series[] Features { get; }

    /// <summary>Its latest events with all their features, if it has several.</summary>
    public WindowContents? Combinations { get; private set; }

    /// <summary>Whether it holds enough to judge the next event.</summary>
    public bool IsWarm => Features[0].Changes.IsWarm;

    public static long EventsInBlock(long stepTicks) => Math.Clamp(BlockTicks / Math.Max(1, stepTicks), 1, BlockEvents);

    /// <param name="bandScore">The score at which the bands are drawn; 0 for none.</param>
    /// <param name="found">Gets the strongest departure of each feature that has one.</param>
    [MethodImpl(Hot.Path)]
    public void Add(in MonitorEvent next, double bandScore, Span<Band> bands, List<Departure> found)
    {
        var moment = MomentAt(next.Time);
        var weight = _detector.Intervals is null ? 1 : WeightOf(next.Records);
        var amongPeers = next.Inputs[Features.Length..];
        for (var j = 0; j < Features.Length; j++)
        {
            if (!amongPeers.IsEmpty)
            {
                Features[j].Peers = PeerStanding.Read(amongPeers, j);
            }

            var examination = new Examination(j, bandScore, found);
            bands[j] = Features[j].Add(next.Inputs[j], _isMean[j] ? weight : 1, moment, ref examination);
        }

        Combinations?.Append(next.Inputs[..Features.Length]);
        CountEvent();
    }

    /// <summary>A feature's latest values but the newest, after the means of the hours before them.</summary>
    public Trace? PastOf(int feature)
    {
        var (series, trace) = (Features[feature], new Trace());
        var held = Math.Min(_times.Count, series.Earlier.Count);
        if (!series.HasTime || held == 0)
        {
            return null;
        }

        const long SlotLength = SlotHistory.SlotTicks / TimeSpan.TicksPerMillisecond;
        var slotStart = (long)_times[0] - ((long)_times[0] % SlotLength);
        var newest = (slotStart - (long)_times[held - 1] + SlotLength - 1) / SlotLength;
        for (var back = newest + Trace.MostPast - held; back > newest; back--)
        {
            var mean = series.Seasons.History.At(series.Seasons.Slot - back, side: 0);
            trace.AddKnown(slotStart - (back * SlotLength) + (SlotLength / 2), mean);
        }

        for (var age = held - 1; age > 0; age--)
        {
            trace.AddKnown((long)_times[age], series.Earlier[age]);
        }

        return trace;
    }

    /// <summary>Takes over the counts and the clock of version 1.</summary>
    public void Adopt(long events, long blockEvents, long blockStart, EventClock clock, WindowContents? combinations)
    {
        (Events, _blockEvents, _blockStart, Combinations) = (events, blockEvents, blockStart, combinations);
        _clock.Advance(clock.Confirmed);
        _clock.Advance(clock.Now);
    }

    public void Save(StateWriter state)
    {
        foreach (var number in (ReadOnlySpan<long>)[Events, _blockEvents, _blockStart, _stepTicks])
        {
            state.Write(number);
        }

        state.Write([_usualRecords]);
        _clock.Save(state, whole: true);
        _times.Save(state);
        Array.ForEach(Features, feature => feature.Save(state));
        if (Combinations is { Points: var points })
        {
            state.Write(points.Start);
            state.Write(points.Count);
            Combinations.Save(state, points.Start);
        }
    }

    public void Load(StateReader state)
    {
        (Events, _blockEvents) = (state.ReadNumber(), state.ReadNumber(BlockEvents - 1));
        (_blockStart, _stepTicks, _usualRecords) = (state.ReadTicks(), state.ReadTicks(), state.ReadFinite());
        _clock.Load(state, version: 1);
        _times.Load(state);
        Array.ForEach(Features, feature => feature.Load(state));
        if (Features.Length > 1)
        {
            Combinations = NewCombinations(Features.Length, _detector, start: state.ReadNumber());
            Combinations.Load(state, state.ReadNumber(_detector.Capacity));
        }
    }

    public static WindowContents NewCombinations(int features, DetectorDefinition detector, long start) =>
        new(features, detector, MonitorMethod.ScoringFor(detector), start);

    [MethodImpl(Hot.Inline)]
    private Moment MomentAt(long? time)
    {
        if (time is not { } ticks)
        {
            return new Moment(HasTime: false, new ClockReading(_clock.Now, _clock.Now, _clock.Confirmed), 0, 0);
        }

        var clock = _clock.Advance(ticks);
        _stepTicks = clock.Now > clock.Before && clock.Before > 0 ? clock.Now - clock.Before : _stepTicks;
        _times.Add(Trace.Milliseconds(ticks));
        return new Moment(HasTime: true, clock, _detector.Clock.ToLocal(clock.Now) / SlotHistory.SlotTicks, _stepTicks);
    }

    /// <summary>A mean of few records is mostly chance.</summary>
    private double WeightOf(long records)
    {
        _usualRecords += (records - _usualRecords) / Math.Min(Events + 1, CountIntervals);
        return records >= _usualRecords ? 1 : records / _usualRecords;
    }

    [MethodImpl(Hot.Inline)]
    private void CountEvent()
    {
        _blockStart = _blockEvents == 0 ? _clock.Now : _blockStart;
        (Events, _blockEvents) = (Events + 1, _blockEvents + 1);

        // A young key has short blocks, so that it soon has enough of them to be judged.
        if (_blockEvents >= Math.Min(Events / BlockEvents, BlockEvents)
            || _clock.Now - _blockStart + (2 * _stepTicks) > BlockTicks)
        {
            _blockEvents = 0;
            foreach (var feature in Features)
            {
                feature.CloseBlocks();
            }
        }
    }
}
