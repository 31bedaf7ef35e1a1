using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Ldof.Core.Numerics;
using Ldof.Core.State;

namespace Ldof.Core.Monitoring.Memory;

/// <summary>
/// Numbers in two bytes each: the leading half of a float, of their distance from an origin. So each is right to one
/// part in 256 of that distance, which is less than the noise of a series that stays near its origin.
/// </summary>
internal sealed class PackedNumbers
{
    /// <summary>
    /// Codes are in the order of their numbers. The lowest is for a place with none, and reads as NaN.
    /// </summary>
    public const short Unset = short.MinValue;

    public const int Lanes = 16;

    /// <summary>Half of what is cut off a float, to round it.</summary>
    private const int HalfStep = 0x8000;

    private const double Largest = 1e30;

    private short[] _codes = [];

    /// <summary>1, but for numbers that are beyond the range of a float.</summary>
    private double _unit = 1;

    public double Origin { get; private set; }

    public int Length => _codes.Length;

    public double this[int index]
    {
        [MethodImpl(Hot.Inline)]
        get => Decode(_codes[index]);

        [MethodImpl(Hot.Inline)]
        set => _codes[index] = Encode(value);
    }

    /// <param name="size">About how far from the origin they will be, if that is known.</param>
    public static PackedNumbers Around(double origin, double size, int length)
    {
        var numbers = new PackedNumbers { Origin = origin };
        numbers._unit = numbers.Resolves(size) ? 1 : size;
        numbers.GrowTo(length);
        return numbers;
    }

    public static PackedNumbers Load(StateReader state, int most)
    {
        var numbers = new PackedNumbers { Origin = state.ReadFinite(), _unit = state.ReadFinite() };
        numbers._codes = MemoryMarshal.Cast<byte, short>(state.ReadBytes()).ToArray();
        StateReader.Require(numbers.Length <= most && numbers.Length % Lanes == 0, "a window has a wrong length");
        StateReader.Require(numbers._unit > 0, "a window has no unit");
        for (var i = 0; i < numbers.Length; i++)
        {
            StateReader.Require(numbers._codes[i] == Unset || double.IsFinite(16 * numbers[i]), "a value is too large");
        }

        return numbers;
    }

    /// <summary>Whether a distance of this size is neither cut off nor lost.</summary>
    public bool Resolves(double size) => size == 0 || size / _unit is > 1 / Largest and < Largest;

    public short CodeAt(int index) => _codes[index];

    [MethodImpl(Hot.Inline)]
    public double Decode(short code) => Origin + (_unit * BitConverter.Int32BitsToSingle(Mirror(code) << 16));

    public void Clear(int index) => _codes[index] = Unset;

    /// <summary>How many are at least so high.</summary>
    public int CountFrom(double value)
    {
        var (mark, count) = (Vector256.Create(Encode(value)), Vector256<short>.Zero);
        foreach (var lanes in MemoryMarshal.Cast<short, Vector256<short>>(_codes.AsSpan()))
        {
            count -= Vector256.GreaterThanOrEqual(lanes, mark);
        }

        return Vector256.Sum(count);
    }

    /// <summary>The code that so many others come before, from the highest down.</summary>
    /// <param name="guess">It takes one pass for each different code between this and the answer, and one more.</param>
    [MethodImpl(Hot.Path)]
    public short CodeOfRank(int rank, short guess)
    {
        var codes = MemoryMarshal.Cast<short, Vector256<short>>(_codes.AsSpan());
        while (true)
        {
            var (mark, none) = (Vector256.Create(guess), Vector256.Create(short.MaxValue));
            var (higher, lower, above, below) = (Vector256<short>.Zero, Vector256<short>.Zero, none, ~none);
            foreach (var lanes in codes)
            {
                var (isHigher, isLower) = (Vector256.GreaterThan(lanes, mark), Vector256.LessThan(lanes, mark));
                (higher, lower) = (higher - isHigher, lower - isLower);
                above = Vector256.Min(above, Vector256.ConditionalSelect(isHigher, lanes, none));
                below = Vector256.Max(below, Vector256.ConditionalSelect(isLower, lanes, ~none));
            }

            var isTooLow = Vector256.Sum(higher) > rank;
            if (!isTooLow && Length - Vector256.Sum(lower) > rank)
            {
                return guess;
            }

            guess = isTooLow ? short.MaxValue : Unset;
            for (var lane = 0; lane < Lanes; lane++)
            {
                guess = isTooLow ? Math.Min(guess, above[lane]) : Math.Max(guess, below[lane]);
            }
        }
    }

    /// <param name="length">A multiple of <see cref="Lanes"/>.</param>
    public void GrowTo(int length)
    {
        var before = _codes.Length;
        Array.Resize(ref _codes, length);
        _codes.AsSpan(before).Fill(Unset);
    }

    /// <summary>The same numbers, whose successors will be most exact near another origin.</summary>
    public PackedNumbers MovedTo(double origin)
    {
        var moved = new PackedNumbers { Origin = origin, _unit = _unit };
        moved.GrowTo(Length);
        for (var i = 0; i < Length; i++)
        {
            if (_codes[i] != Unset)
            {
                moved[i] = this[i];
            }
        }

        return moved;
    }

    public void Save(StateWriter state)
    {
        state.Write([Origin, _unit]);
        state.WriteBytes(MemoryMarshal.AsBytes(_codes.AsSpan()));
    }

    /// <summary>Adding zero turns -0 into 0, which has the next code.</summary>
    [MethodImpl(Hot.Inline)]
    private short Encode(double value)
    {
        var offset = (float)Math.Clamp((value - Origin) / _unit, -Largest, Largest) + 0f;
        return (short)Mirror((BitConverter.SingleToInt32Bits(offset) + HalfStep) >> 16);
    }

    /// <summary>
    /// Between a sign and a size, as a float has them, and a number that is in order when it is negative.
    /// </summary>
    [MethodImpl(Hot.Inline)]
    private static int Mirror(int code) => code ^ ((code >> 15) & short.MaxValue);
}
