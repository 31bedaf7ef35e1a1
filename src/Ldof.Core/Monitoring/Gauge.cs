using System.Runtime.CompilerServices;
using Ldof.Core.Incidents;
using Ldof.Core.Monitoring.Checks;
using Ldof.Core.Monitoring.Memory;
using Ldof.Core.Numerics;
using Ldof.Core.State;

namespace Ldof.Core.Monitoring;

/// <summary>One check of one feature: its latest number, its window of earlier ones, and their yardsticks.</summary>
internal sealed class Gauge(SeriesCheck check)
{
    /// <summary>Lower scores count for nothing.</summary>
    public const double Pruned = 0.5;

    /// <summary>Keeps every score finite.</summary>
    public const double HighestScore = 1e9;

    /// <summary>No width is less than so many of the check's smallest steps, so that counts may flicker.</summary>
    public const double FewestSteps = 3;

    /// <summary>The yardstick is the window's width, and so many times its tail.</summary>
    private const double TailWeight = 1.5;

    /// <summary>A window that has seen only so many independent numbers has its yardstick doubled.</summary>
    private const double Youth = 20;

    /// <summary>Numbers that are so many events apart count as independent, whatever they span.</summary>
    private const int LongestMemory = 24;

    /// <summary>A level gets so many times the room until the feature has shown how far a day takes it.</summary>
    private const double FirstDayRoom = 2;

    /// <summary>A block of one event shows less of the tail than a full one, and adds this part to the room.</summary>
    private const double ShortBlockRoom = 0.4;

    /// <summary>No check's room is less than this part of its limit.</summary>
    private const double LeastRoom = 0.5;

    /// <summary>The score of the first move of a feature that has never moved, and so has no yardstick.</summary>
    private const double FirstMoveScore = 20;

    /// <summary>What two of so many of the latest blocks did as well is nothing new.</summary>
    private const int LatestBlocks = 64;

    private readonly RecentValues? _memory = check.NewMemory();
    private double _yardstickUp;
    private double _yardstickDown;

    public SeriesCheck Check { get; } = check;

    public BlockWindow Window { get; } = new();

    public RecentValues Memory => _memory!;

    public double Number { get; set; }

    /// <summary>A number from here to <see cref="QuietHigh"/> is pruned with no further look.</summary>
    public double QuietLow { get; private set; }

    public double QuietHigh { get; private set; }

    public static double InYardsticks(double distance, double yardstick) =>
        distance <= 0 ? 0 : yardstick <= 0 ? FirstMoveScore : Math.Min(distance / yardstick, HighestScore);

    /// <summary>The distance past the k-th nearest block that scores 1.</summary>
    [MethodImpl(Hot.Inline)]
    public double Yardstick(int sign) => sign > 0 ? _yardstickUp : _yardstickDown;

    [MethodImpl(Hot.Path)]
    public void Rescale(Series series)
    {
        var (events, seen) = (Check.Events, Math.Max(1, Window.Seen));
        var limit = Check.Limit * (1 + (Youth * Math.Min(events, LongestMemory) / seen));
        if (events == 1)
        {
            var inBlock = Math.Min(MonitorWindows.EventsInBlock(series.StepTicks), seen / Math.Max(1, Window.Blocks));
            limit *= 1 + (ShortBlockRoom / Math.Max(1, inBlock));
        }
        else if (series.HasTime && series.Seasons.Daily.Periods == 0)
        {
            limit *= FirstDayRoom;
        }

        var width = double.MaxNative(Window.Width, FewestSteps * Check.StepOf(series));
        _yardstickUp = limit * (width + (TailWeight * Window.High.Tail));
        _yardstickDown = limit * (width + (TailWeight * Window.Low.Tail));
        SetQuiet();
    }

    /// <summary>How far the number is past what it has also done lately.</summary>
    public double PastLatest(int sign)
    {
        var (farthest, second) = (-Series.LargestValue, -Series.LargestValue);
        for (var block = Math.Max(0, Window.Blocks - LatestBlocks); block < Window.Blocks; block++)
        {
            var end = sign * Window.End(block, sign);
            second = double.MaxNative(second, double.MinNative(farthest, end));
            farthest = double.MaxNative(farthest, end);
        }

        return (sign * Number) - second;
    }

    public SearchTerms TermsOf(in Sighting sighting) => new(
        sighting.Distance,
        sighting.Yardstick > 0 ? sighting.Yardstick : sighting.Distance / sighting.Score,
        Window.K,
        WindowSize: Math.Max(Window.Blocks, Check.Events) + 1,
        Rank: Window.Side(sighting.Sign).CountAsFar(Number) + 1);

    public void Save(StateWriter state)
    {
        state.Write([Number, _yardstickUp, _yardstickDown]);
        Window.Save(state);
        _memory?.Save(state);
    }

    public void Load(StateReader state)
    {
        (Number, _yardstickUp, _yardstickDown) = (state.ReadFinite(), state.ReadFinite(), state.ReadFinite());
        Window.Load(state);
        _memory?.Load(state);
        SetQuiet();
    }

    private void SetQuiet()
    {
        QuietHigh = Window.IsWarm ? Window.High.Near + (Pruned * LeastRoom * _yardstickUp) : 0;
        QuietLow = Window.IsWarm ? Window.Low.Near - (Pruned * LeastRoom * _yardstickDown) : 0;
    }
}
