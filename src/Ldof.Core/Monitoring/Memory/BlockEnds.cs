using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Ldof.Core.Numerics;
using Ldof.Core.State;

namespace Ldof.Core.Monitoring.Memory;

/// <summary>The highs or the lows of a window's blocks, and how far they reach.</summary>
/// <param name="sign">Lows are kept turned over, so that the farthest out are the highest on either side.</param>
internal struct BlockEnds(int sign)
{
    public const int Lanes = 16;

    /// <summary>A bound leaves out one block in so many.</summary>
    private const int BlocksPerOutlier = 10;

    /// <summary>The tail reaches to so many times the k-th block.</summary>
    private const int FarNeighbours = 4;

    /// <summary>Shared by all full windows whose ends have never moved, as those of a flat series have not.</summary>
    private static readonly short[] AllAtOrigin = new short[BlockWindow.MostBlocks];

    private short[] _ends = [];
    private NumberCode _code = new(Origin: 0, Unit: 1);
    private Rank _near;
    private Rank _bound;
    private Rank _far;
    private Rank _median;

    /// <summary>The k-th farthest, which is thus the k-th nearest neighbour of any number beyond it.</summary>
    public double Near { get; private set; }

    /// <summary>Few blocks reach farther.</summary>
    public double Bound { get; private set; }

    /// <summary>The room from the k-th to a later one, which is wide on a ragged series.</summary>
    public double Tail { get; private set; }

    public double Median { get; private set; }

    public readonly int Room => _ends.Length;

    public readonly double Origin => sign * _code.Origin;

    private readonly Span<Vector256<short>> Vectors => MemoryMarshal.Cast<short, Vector256<short>>(_ends.AsSpan());

    public readonly double this[int place] => sign * _code.Decode(_ends[place]);

    public readonly int CountAsFar(double number) => RankOf((short)(_code.Encode(sign * number) - 1)).Above;

    public readonly bool Resolves(double size) => _code.Resolves(size);

    public void Restart(double origin, double size) =>
        this = new(sign) { _code = NumberCode.Around(sign * origin, size) };

    /// <summary>Keeps the same numbers, whose successors will be most exact near another origin.</summary>
    public void MoveTo(double origin)
    {
        var moved = _code with { Origin = sign * origin };
        foreach (ref var end in Own().AsSpan())
        {
            end = end == NumberCode.Unset ? end : moved.Encode(_code.Decode(end));
        }

        _code = moved;
    }

    /// <param name="room">A multiple of <see cref="Lanes"/>.</param>
    public void GrowTo(int room)
    {
        var before = Room;
        Array.Resize(ref _ends, room);
        _ends.AsSpan(before).Fill(NumberCode.Unset);
    }

    public void Clear(int place) => Own()[place] = NumberCode.Unset;

    /// <summary>Puts a block in the place of one that has left, or of none.</summary>
    [MethodImpl(Hot.Inline)]
    public void Put(int place, double end)
    {
        var (left, entered) = (_ends[place], _code.Encode(sign * end));
        if (left == entered)
        {
            return;
        }

        Own()[place] = entered;
        _near.Replace(left, entered);
        _bound.Replace(left, entered);
        _far.Replace(left, entered);
        _median.Replace(left, entered);
    }

    /// <param name="afresh">Whether anything but <see cref="Put"/> has changed the blocks.</param>
    [MethodImpl(Hot.Path)]
    public void Measure(int blocks, int k, bool afresh)
    {
        Near = Follow(ref _near, k - 1, afresh);
        Bound = Follow(ref _bound, (blocks - 1) / BlocksPerOutlier, afresh);
        Tail = sign * (Near - Follow(ref _far, (FarNeighbours * k) - 1, afresh));
        Median = Follow(ref _median, blocks / 2, afresh);
        if (_median is { Code: 0, Equal: BlockWindow.MostBlocks })
        {
            _ends = AllAtOrigin;
        }
    }

    public readonly void Save(StateWriter state)
    {
        _code.Save(state);
        state.WriteBytes(MemoryMarshal.AsBytes(_ends.AsSpan()));
    }

    public void Load(StateReader state, int most)
    {
        _code = NumberCode.Load(state);
        _ends = new short[state.ReadNumber(most * sizeof(short)) / sizeof(short)];
        StateReader.Require(Room % Lanes == 0, "a window has a wrong length");
        state.Read(MemoryMarshal.AsBytes(_ends.AsSpan()));
        foreach (var end in _ends)
        {
            StateReader.Require(
                end == NumberCode.Unset || NumberCode.IsInRange(_code.Decode(end)), "a value is too large");
        }
    }

    [MethodImpl(Hot.Inline)]
    private short[] Own() => _ends == AllAtOrigin ? _ends = new short[Room] : _ends;

    /// <summary>The end that so many blocks come before, from the farthest in.</summary>
    [MethodImpl(Hot.Inline)]
    private readonly double Follow(ref Rank rank, int before, bool afresh)
    {
        if (afresh || !rank.Is(before))
        {
            rank = afresh ? Bisect(before) : Seek(rank, before);
        }

        return sign * _code.Decode(rank.Code);
    }

    private readonly Rank Bisect(int before)
    {
        for (int low = short.MinValue, high = short.MaxValue; ;)
        {
            var rank = RankOf((short)((low + high) >> 1));
            if (rank.Is(before))
            {
                return rank;
            }

            (low, high) = rank.Above > before ? (rank.Code + 1, high) : (low, rank.Code - 1);
        }
    }

    /// <summary>Goes from code to code, as one new block seldom moves a rank by more than one.</summary>
    [MethodImpl(Hot.Path)]
    private readonly Rank Seek(Rank rank, int before)
    {
        while (!rank.Is(before))
        {
            rank = RankOf(Next(rank.Code, upwards: rank.Above > before));
        }

        return rank;
    }

    /// <summary>The nearest code on one side that a block has.</summary>
    [MethodImpl(Hot.Path)]
    private readonly short Next(short code, bool upwards)
    {
        // Distances wrap around, which makes those on the other side the longest. Flipped bits reverse the order.
        var flip = (short)(upwards ? 0 : -1);
        var (flips, first) = (Vector256.Create(flip), Vector256.Create((short)((code ^ flip) + 1)));
        var least = Vector256<ushort>.AllBitsSet;
        foreach (var lanes in Vectors)
        {
            least = Vector256.Min(least, ((lanes ^ flips) - first).AsUInt16());
        }

        var half = Vector128.Min(least.GetLower(), least.GetUpper()).AsUInt64();
        var quarter = Vector128.Min(half.AsUInt16(), Vector128.Shuffle(half, Vector128.Create(1UL, 0)).AsUInt16());
        var distance = Math.Min(Math.Min(quarter[0], quarter[1]), Math.Min(quarter[2], quarter[3]));
        return (short)((first[0] + distance) ^ flip);
    }

    [MethodImpl(Hot.Path)]
    private readonly Rank RankOf(short code)
    {
        var (mark, above, equal) = (Vector256.Create(code), Vector256<short>.Zero, Vector256<short>.Zero);
        foreach (var lanes in Vectors)
        {
            above -= Vector256.GreaterThan(lanes, mark);
            equal -= Vector256.Equals(lanes, mark);
        }

        return new Rank { Code = code, Above = Vector256.Sum(above), Equal = Vector256.Sum(equal) };
    }

    /// <summary>A code, with how many blocks are above it and how many have it. Few new blocks move it.</summary>
    private struct Rank
    {
        public short Code;
        public short Above;
        public short Equal;

        [MethodImpl(Hot.Inline)]
        public readonly bool Is(int before) => (uint)(before - Above) < (uint)Equal;

        [MethodImpl(Hot.Inline)]
        public void Replace(short left, short entered)
        {
            // The sign bit of each difference, as a branch would be guessed wrongly half the time.
            var above = ((Code - entered) >>> 31) - ((Code - left) >>> 31);
            var below = ((entered - Code) >>> 31) - ((left - Code) >>> 31);
            (Above, Equal) = ((short)(Above + above), (short)(Equal - above - below));
        }
    }
}
