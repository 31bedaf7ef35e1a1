using System.Runtime.CompilerServices;
using Ldof.Core.Numerics;
using Ldof.Core.State;

namespace Ldof.Core.Monitoring.Memory;

/// <summary>
/// One check's window of one feature: the lowest and highest number of each block of events. So one bad stretch
/// supplies few neighbours, however many events it has.
/// </summary>
internal sealed class BlockWindow
{
    public const int MostBlocks = 512;
    public const int FewestBlocks = 8;

    /// <summary>What one block in so many has reached is usual.</summary>
    private const int BlocksPerNeighbour = 16;

    /// <summary>The origin follows a window that has moved away by so many widths.</summary>
    private const double WidthsFromOrigin = 4;

    private static readonly (double Low, double High) Empty = (double.MaxValue, double.MinValue);

    private (double Low, double High) _open = Empty;

    /// <summary>The block before the open one does not count yet, as it may hold the start of a departure.</summary>
    private (double Low, double High) _newest = Empty;

    /// <summary>The place of the oldest block in the rings.</summary>
    private int _first;

    /// <summary>Blocks in a row whose size the rings could not hold.</summary>
    private int _misfits;

    private BlockEnds _low = new(sign: -1);
    private BlockEnds _high = new(sign: 1);

    /// <summary>How many numbers it has been given.</summary>
    public long Seen { get; private set; }

    public int Blocks { get; private set; }

    public bool IsWarm => Blocks >= FewestBlocks;

    public int K => Math.Max(1, Blocks / BlocksPerNeighbour);

    public ref readonly BlockEnds Low => ref _low;

    public ref readonly BlockEnds High => ref _high;

    public double Width => High.Bound - Low.Bound;

    public double Centre => (Low.Median + High.Median) / 2;

    public ref readonly BlockEnds Side(int sign) => ref sign > 0 ? ref _high : ref _low;

    /// <summary>A block's high, or its low. The oldest is block 0.</summary>
    [MethodImpl(Hot.Inline)]
    public double End(int block, int sign) => Side(sign)[Place(block)];

    [MethodImpl(Hot.Inline)]
    public void Add(double number)
    {
        _open.Low = double.MinNative(_open.Low, number);
        _open.High = double.MaxNative(_open.High, number);
        Seen++;
    }

    [MethodImpl(Hot.Path)]
    public void CloseBlock()
    {
        if (_open.Low <= _open.High)
        {
            if (_newest.Low <= _newest.High)
            {
                Append(_newest.Low, _newest.High);
            }

            (_newest, _open) = (_open, Empty);
        }
    }

    /// <summary>Takes back the open block and the newest others, but stays warm.</summary>
    public void Unlearn(int blocks)
    {
        (_newest, _open) = (Empty, Empty);
        for (var left = blocks - 1; left > 0 && Blocks > FewestBlocks; left--)
        {
            Low.Clear(Place(--Blocks));
            High.Clear(Place(Blocks));
        }

        Measure();
    }

    /// <summary>Takes over a window of an earlier format.</summary>
    public void Adopt(long seen, IEnumerable<(double Low, double High)> blocks, (double Low, double High) open)
    {
        foreach (var block in blocks)
        {
            _open = block;
            CloseBlock();
        }

        (Seen, _open) = (seen, open);
    }

    public void Save(StateWriter state)
    {
        state.Write(Seen);
        state.Write(_misfits);
        state.Write([_open.Low, _open.High, _newest.Low, _newest.High]);
        Low.Save(state);
        High.Save(state);
        state.Write(_first);
        state.Write(Blocks);
    }

    public void Load(StateReader state)
    {
        (Seen, _misfits) = (state.ReadNumber(), (int)state.ReadNumber(MostBlocks));
        (_open, _newest) = ((state.ReadFinite(), state.ReadFinite()), (state.ReadFinite(), state.ReadFinite()));
        _low.Load(state, MostBlocks);
        _high.Load(state, MostBlocks);
        StateReader.Require(Low.Room == High.Room, "a block is missing");
        _first = (int)state.ReadNumber(High.Room == MostBlocks ? MostBlocks - 1 : 0);
        Blocks = (int)state.ReadNumber(High.Room);
        for (var block = 0; block < High.Room; block++)
        {
            StateReader.Require(double.IsNaN(End(block, -1) + End(block, 1)) == block >= Blocks, "a block is missing");
        }

        Measure();
    }

    [MethodImpl(Hot.Inline)]
    private int Place(int block) => _first + block < MostBlocks ? _first + block : _first + block - MostBlocks;

    [MethodImpl(Hot.Path)]
    private void Append(double low, double high)
    {
        _misfits = High.Resolves(Math.Max(high - High.Origin, High.Origin - low)) ? 0 : _misfits + 1;
        if (_misfits >= Blocks)
        {
            // Its first block, or its numbers have been of quite another size for as long as it remembers.
            _low.Restart(low, Math.Max(high, -low));
            _high.Restart(low, Math.Max(high, -low));
            (_first, Blocks, _misfits) = (0, 0, 0);
        }

        if (Blocks == MostBlocks)
        {
            (_first, Blocks) = (Place(1), Blocks - 1);
        }
        else if (Blocks == High.Room)
        {
            var room = Math.Min(2 * (Blocks + BlockEnds.Lanes), MostBlocks);
            _low.GrowTo(room);
            _high.GrowTo(room);
        }

        var place = Place(Blocks++);
        _low.Put(place, low);
        _high.Put(place, high);
        Measure(afresh: Blocks == FewestBlocks);
        if (IsWarm && Math.Abs(Centre - High.Origin) > WidthsFromOrigin * Math.Abs(Width))
        {
            _low.MoveTo(Centre);
            _high.MoveTo(Centre);
            Measure();
        }
    }

    private void Measure(bool afresh = true)
    {
        if (IsWarm)
        {
            _low.Measure(Blocks, K, afresh);
            _high.Measure(Blocks, K, afresh);
        }
    }
}
