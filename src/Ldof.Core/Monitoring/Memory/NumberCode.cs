using System.Runtime.CompilerServices;
using Ldof.Core.Numerics;
using Ldof.Core.State;

namespace Ldof.Core.Monitoring.Memory;

/// <summary>
/// Puts numbers in two bytes each: the leading half of a float, of their distance from an origin. So each is right to
/// one part in 256 of that distance, which is less than the noise of a series that stays near its origin.
/// </summary>
/// <param name="Unit">1, but for numbers that are beyond the range of a float.</param>
internal readonly record struct NumberCode(double Origin, double Unit)
{
    /// <summary>
    /// Codes are in the order of their numbers. The lowest is for a place with none, and reads as NaN.
    /// </summary>
    public const short Unset = short.MinValue;

    /// <summary>Half of what is cut off a float, to round it.</summary>
    private const int HalfStep = 0x8000;

    private const double Largest = 1e30;

    /// <param name="size">About how far from the origin they will be, if that is known.</param>
    public static NumberCode Around(double origin, double size) =>
        new(origin, new NumberCode(origin, Unit: 1).Resolves(size) ? 1 : size);

    public static NumberCode Load(StateReader state)
    {
        var code = new NumberCode(state.ReadFinite(), state.ReadFinite());
        StateReader.Require(code.Unit > 0, "a window has no unit");
        return code;
    }

    public void Save(StateWriter state) => state.Write([Origin, Unit]);

    /// <summary>Whether a distance of this size is neither cut off nor lost.</summary>
    public bool Resolves(double size) => size == 0 || size / Unit is > 1 / Largest and < Largest;

    /// <summary>Adding zero turns -0 into 0, which has the next code.</summary>
    [MethodImpl(Hot.Inline)]
    public float InUnits(double distance) => (float)double.ClampNative(distance / Unit, -Largest, Largest) + 0f;

    [MethodImpl(Hot.Inline)]
    public short Encode(double value) =>
        (short)Mirror((BitConverter.SingleToInt32Bits(InUnits(value - Origin)) + HalfStep) >> 16);

    [MethodImpl(Hot.Inline)]
    public double Decode(short code) => Origin + (Unit * BitConverter.Int32BitsToSingle(Mirror(code) << 16));

    /// <summary>Whether sums of a few numbers of this size are finite, as they are of all that is encoded.</summary>
    public static bool IsInRange(double number) => double.IsFinite(16 * number);

    /// <summary>
    /// Between a sign and a size, as a float has them, and a number that is in order when it is negative.
    /// </summary>
    [MethodImpl(Hot.Inline)]
    private static int Mirror(int code) => code ^ ((code >> 15) & short.MaxValue);
}
