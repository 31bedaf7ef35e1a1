using System.Runtime.CompilerServices;
using Ldof.Core.Numerics;
using Ldof.Core.State;
using static Ldof.Core.Monitoring.MonitorConstants;

namespace Ldof.Core.Monitoring;

/// <summary>The window of one way of one feature: the lowest and highest number of each block of events.</summary>
internal sealed class BlockWindow
{
    /// <summary>The bounds are measured again when one block in so many is new.</summary>
    private const int BlocksPerRefresh = 32;

    private readonly RowLog _blocks = new(width: 2, WindowBlocks + 1);
    private double _openLow = double.MaxValue;
    private double _openHigh = double.MinValue;
    private long _refreshIn;

    /// <summary>How many numbers it has been given.</summary>
    public long Seen { get; private set; }

    public bool IsWarm => _blocks.Count > FewestBlocks;

    /// <summary>Few blocks reach lower.</summary>
    public double Low { get; private set; }

    /// <summary>Few blocks reach higher.</summary>
    public double High { get; private set; }

    public double MedianLow { get; private set; }

    public double MedianHigh { get; private set; }

    public double Centre => (MedianLow + MedianHigh) / 2;

    /// <summary>Pairs of low and high. The newest block is left out, as it may hold the start of a departure.</summary>
    public ReadOnlyMemory<double> Blocks => _blocks.Rows[..^2];

    [MethodImpl(Hot.Inline)]
    public void Add(double number)
    {
        _openLow = double.MinNative(_openLow, number);
        _openHigh = double.MaxNative(_openHigh, number);
        Seen++;
    }

    [MethodImpl(Hot.Path)]
    public void CloseBlock()
    {
        if (_openLow > _openHigh)
        {
            return;
        }

        _blocks.Append([_openLow, _openHigh]);
        _openLow = double.MaxValue;
        _openHigh = double.MinValue;
        if (_refreshIn > 0)
        {
            _refreshIn--;
        }
        else if (IsWarm)
        {
            (Low, MedianLow) = Measure(side: 0, sign: 1);
            (High, MedianHigh) = Measure(side: 1, sign: -1);
            _refreshIn = (_blocks.Count - 1) / BlocksPerRefresh;
        }
    }

    public void Save(StateWriter state, bool whole)
    {
        state.Write(Seen);
        if (Seen > 0)
        {
            state.Write(_refreshIn);
            state.Write([_openLow, _openHigh, Low, High, MedianLow, MedianHigh]);
            _blocks.Save(state, whole);
        }
    }

    public void Load(StateReader state)
    {
        var seen = state.ReadNumber();
        StateReader.Require(seen >= Seen, "a window has lost events");
        Seen = seen;
        if (Seen > 0)
        {
            _refreshIn = state.ReadNumber(WindowBlocks);
            _openLow = state.ReadFinite();
            _openHigh = state.ReadFinite();
            Low = state.ReadFinite();
            High = state.ReadFinite();
            MedianLow = state.ReadFinite();
            MedianHigh = state.ReadFinite();
            _blocks.Load(state);
        }
    }

    /// <summary>The outer bound and the median of the lows, or with the sign turned, of the highs.</summary>
    [MethodImpl(Hot.Path)]
    private (double Bound, double Median) Measure(int side, int sign)
    {
        var blocks = Blocks.Span;
        Span<double> ends = stackalloc double[blocks.Length / 2];
        for (var i = 0; i < ends.Length; i++)
        {
            ends[i] = sign * blocks[(2 * i) + side];
        }

        var middle = ends.Length / 2;
        var median = Selection.Place(ends, middle);
        var bound = Selection.Place(ends[..middle], (ends.Length - 1) / BlocksPerOutlier);
        return (sign * bound, sign * median);
    }
}
